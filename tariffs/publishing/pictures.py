"""A zone schedule as pictures of months × hours, and such pictures as a schedule's rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

from django.db import transaction

from common.messages import Refusal
from common.web.locks import locked
from decisions.audit import revisions
from tariffs import models, storage
from tariffs.editing import versions
from tariffs.rating.schedules import QUARTERS_A_DAY, Schedule, ZoneHours, parse_hours, parse_months
from tariffs.rating.vocabulary import DayKind, DaysOff, Zone

LETTERS = dict(zip(Zone, "abcdefghijklmnopqrstuvw", strict=False))
CLASH = "x"  # A quarter-hour that two zones claim.
# Told apart by lightness too, for grey print and colour-blind readers.
COLOURS = {
    LETTERS[Zone.ALL_DAY]: "#d3f1ee",
    LETTERS[Zone.PEAK]: "#e8833a",
    LETTERS[Zone.OFF_PEAK]: "#cfe3f5",
    LETTERS[Zone.DAY]: "#f4b942",
    LETTERS[Zone.NIGHT]: "#4a6fa5",
    LETTERS[Zone.MORNING_PEAK]: "#d98cb3",
    LETTERS[Zone.AFTERNOON_PEAK]: "#b5402f",
    LETTERS[Zone.REST]: "#c9cfd6",
    LETTERS[Zone.MIDDAY]: "#fbe7a1",
    LETTERS[Zone.DAY_OFF_MIDDAY]: "#9bd08f",
    LETTERS[Zone.DAY_OFF_DAY]: "#3f8f5b",
    CLASH: "#111111",
}


@dataclass(frozen=True)
class Picture:
    variant: str
    days: DayKind
    months: Sequence[str]  # For each month, a letter for each quarter-hour.

    @property
    def bars(self) -> Iterator[dict[str, object]]:
        for month, letters in enumerate(self.months):
            for letter, first, end in _runs(letters):
                place = {"x": first * 4, "y": month * 15, "width": (end - first) * 4}
                yield {**place, "colour": COLOURS[letter], "hours": _hours(first, end)}


def _runs(letters: Sequence[str]) -> Iterator[tuple[str, int, int]]:
    """Yield each run of equal letters as the letter, its first index, and the index after its last."""
    first = 0
    for letter, run in groupby(letters):
        end = first + len(list(run))
        yield letter, first, end
        first = end


def _hours(first: int, end: int) -> str:
    return "-".join(f"{mark // 4}:{mark % 4 * 15}" if mark % 4 else str(mark // 4) for mark in (first, end))


def pictures_of(schedule: Schedule) -> list[Picture]:
    has_days_off = schedule.days_off is not DaysOff.NONE or any(row.days is DayKind.OFF for row in schedule.hours)
    day_kinds = list(DayKind) if has_days_off else [DayKind.ORDINARY]
    return [
        Picture(variant, days, [_month(schedule, variant, days, month) for month in range(1, 13)])
        for variant in schedule.variants or [""]
        for days in day_kinds
    ]


def _month(schedule: Schedule, variant: str, days: DayKind, month: int) -> str:
    letters: dict[int, str] = {}
    for row in schedule.hours:
        if month in parse_months(row.months) and row.days is days and row.variant in ("", variant):
            for quarter in parse_hours(row.hours):
                letter = LETTERS[row.zone]
                letters[quarter] = letter if letters.get(quarter, letter) == letter else CLASH
    return "".join(letters.get(quarter, LETTERS[schedule.other_hours]) for quarter in range(QUARTERS_A_DAY))


def _months_in_words(months: Sequence[int]) -> str:
    """Write months as ranges: 1, 2, 3 and 12 become “1-3, 12”."""
    marks = ["y" if month in months else "n" for month in range(1, 13)]
    ranges = [(start + 1, end) for mark, start, end in _runs(marks) if mark == "y"]
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges)


def rows_of(picture: Picture, other_hours: Zone) -> Iterator[ZoneHours]:
    for zone, letter in LETTERS.items():
        if zone is other_hours:
            continue
        months_by_hours: Mapping[str, list[int]] = defaultdict(list)
        for month, letters in enumerate(picture.months, start=1):
            if hours := ", ".join(_hours(first, end) for each, first, end in _runs(letters) if each == letter):
                months_by_hours[hours].append(month)
        for hours, months in months_by_hours.items():
            words = _months_in_words(months)
            yield ZoneHours(zone=zone, hours=hours, months=words, days=picture.days, variant=picture.variant)


def read_painted(before: Sequence[Picture], painted: Sequence[str]) -> list[Picture]:
    """Return the pictures as the browser sent them. Each text holds one picture's months, divided by spaces."""
    months = [text.split() for text in painted]
    lengths = [[len(letters) for letters in each] for each in months]
    if lengths != [[QUARTERS_A_DAY] * 12] * len(before) or set("".join(painted)) - {" ", *COLOURS}:
        raise Refusal("The picture did not arrive whole. Open the page again.")
    return [Picture(old.variant, old.days, new) for old, new in zip(before, months, strict=True)]


@transaction.atomic
def repaint(record: models.Schedule, seen: str, painted: Sequence[str]) -> None:
    """Replace the schedule's rows with the painted ones, but keep those that stay as they are."""
    version = locked(models.Tariff, record.tariff_id)
    revisions.check(record, seen)
    schedule = storage.read_schedule(record, record.hours.all())
    before = pictures_of(schedule)
    after = read_painted(before, painted)
    if CLASH in "".join(painted):
        raise Refusal("The black quarter-hours fall in two zones. Paint each with one.")
    if after == before:
        return
    wanted = [row for picture in after for row in rows_of(picture, schedule.other_hours)]
    if lost := [name for name in schedule.variants if name not in {row.variant for row in wanted}]:
        raise Refusal("Variant %(names)s would have one zone only. Delete its rows on the schedule's page.", names=lost)
    versions.open_for_editing(version)
    for row, value in zip(record.hours.all(), schedule.hours, strict=True):
        if value in wanted and not schedule.variants:  # The order of rows names the default variant.
            wanted.remove(value)
        else:
            row.delete()
    for value in wanted:
        storage.fill(models.ZoneHours(schedule=record), value, record.name)
