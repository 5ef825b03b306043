"""Imports a meter file of any known or mapped layout."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import islice
from typing import Any

from billing.accounts.imports import Outcome, importing
from billing.accounts.models import DeliveryPoint
from billing.metering import day_store, meters
from billing.metering.days import Day, in_kwh
from billing.metering.models import ColumnMapping, Reading
from billing.metering.readers import layouts, registers
from billing.metering.readers.intervals import IntervalReader
from common import warsaw
from common.identifiers import clean_point_code
from common.messages import Message, Refusal, located
from common.tables.decoding import Content, as_file, chunks
from common.tables.reader import Table
from decisions.history.records import save_many
from decisions.models import Utility
from tariffs.rating.arithmetic import trimmed

DAYS_A_BATCH = 4000


class MeterFile:
    """A file whose rows have been read. `point` names the point of rows that name none."""

    def __init__(
        self, name: str, content: Content, point: str | None = None, mappings: Sequence[ColumnMapping] = ()
    ) -> None:
        self.point = point
        is_eneas = b"bilansowani" in next(chunks(as_file(content)), b"")[:2000].replace(b"\0", b"")
        every = [*(mapping.layout for mapping in mappings), registers.LAYOUT, *layouts.KNOWN]
        table = Table(name, content, every, drop_nulls=is_eneas)
        self.table = table
        self.intervals = (
            IntervalReader(table, table.layout) if isinstance(table.layout, layouts.IntervalLayout) else None
        )
        self.states = [] if self.intervals else registers.read(table)
        self.first_rows = dict(self.intervals.first_rows) if self.intervals else {}
        for state in self.states:
            self.first_rows.setdefault(state.point, state.row)
        for code, row in self.first_rows.items():
            if not code and len(self.first_rows) > 1:
                table.complain(row, "point", Message("A value is required."))
            elif code and point and code != point:
                cause = Message("This is %(found)s, but the import is for %(point)s.", found=code, point=point)
                table.complain(row, "point", cause)

    @property
    def what(self) -> Message:
        if not self.intervals:
            return Message("readings")
        return Message("days of interval data (%(layout)s)", layout=self.intervals.layout.title)

    def interval_summary(self) -> dict[str, Any]:
        sums: Counter[str] = Counter()
        ends: list[int] = []
        for point in self.intervals or ():
            sums.update({name: int(each.values.sum()) for name, each in point.series.items()})
            sums.update(intervals=len(point.starts), missing=point.missing)
            ends = [min([*ends, int(point.starts[0])]), max([*ends, int(point.starts[-1])])]
        return {
            "intervals": sums["intervals"],
            "first_start": warsaw.quarter_label(ends[0]),
            "last_start": warsaw.quarter_label(ends[1]),
            "kwh": in_kwh(sums["kwh"]),
            "export_kwh": in_kwh(sums["export_kwh"]),
            "missing": sums["missing"],
        }


def mappings_of(utilities: Sequence[Utility]) -> list[ColumnMapping]:
    return list(ColumnMapping.objects.filter(utility__in=utilities).order_by("-pk"))


def import_readings(file: MeterFile, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    """Import a meter file that may name only the points of `utilities`. The history keeps the values it replaces."""
    points = _find_points(file, utilities)
    table = file.table
    outcome = Outcome(table.name, file.what, warnings=table.warnings)
    with importing(table, {point.utility_id for point in points.values()}, dry_run) as keep:
        if file.intervals:
            every = ((points[each.code], *day) for each in file.intervals if each.code in points for day in each.days())
            while batch := list(islice(every, DAYS_A_BATCH)):
                changed = list(_merge_days(batch, file, outcome))
                if changed and not (dry_run or table.problems):
                    day_store.store(changed, keep())
        else:
            readings = _merge_states(file, points, outcome)
            if readings and not (dry_run or table.problems):
                file_ids = keep()
                for reading in readings:
                    reading.source_id = file_ids[reading.point.utility_id]
                save_many(readings)
        table.refuse_if_wrong()
    if count := outcome.counts["changed"]:
        outcome.warnings.append(
            Message("Stored values are replaced (%(count)s). Issued invoices do not change with them.", count=count)
        )
    return outcome


def _find_points(file: MeterFile, utilities: Sequence[Utility]) -> dict[str, DeliveryPoint]:
    table = file.table
    if list(file.first_rows) == [""] and not file.point:
        table.refuse_if_wrong()
        raise Refusal("%(file)s names no delivery point. Add a column “point”, or name the point.", file=table.name)
    wanted = {code: code or file.point or "" for code in file.first_rows if code or file.point}
    candidates: dict[str, list[DeliveryPoint]] = {}
    for point in DeliveryPoint.objects.filter(utility__in=utilities, code__in=wanted.values()):
        candidates.setdefault(point.code, []).append(point)
    points = {}
    for in_file, code in wanted.items():
        try:
            points[in_file] = the_one_point(code, candidates.get(code, []))
        except Refusal as refusal:
            if not in_file:
                raise
            table.complain(file.first_rows[in_file], "point", refusal.messages[0])
    return points


def the_one_point(code: str, candidates: Sequence[DeliveryPoint]) -> DeliveryPoint:
    if not candidates:
        raise Refusal(
            "There is no delivery point “%(code)s”. Import its contract first.", code=clean_point_code(code)[:60]
        )
    if len(candidates) > 1:
        raise Refusal(
            "The code %(code)s is ambiguous: it is used by %(utilities)s. Name the utility.",
            code=code,
            utilities=[point.utility.slug for point in candidates],
        )
    return candidates[0]


def _merge_states(file: MeterFile, points: Mapping[str, DeliveryPoint], outcome: Outcome) -> list[Reading]:
    known = Reading.objects.filter(point__in=points.values(), date__in={state.date for state in file.states})
    stored = {(each.point_id, each.date, each.register, each.is_initial): each for each in known}
    installed = meters.of_points(points.values())
    records = []
    seen: dict[object, registers.State] = {}
    for state in file.states:
        if state.point not in points:
            continue
        point = points[state.point]
        try:
            is_initial = installed[point.pk].is_initial(state.date, state.meter)
            installed[point.pk].describe(point, state, is_initial)
            installed[point.pk].check_state(state.date, is_initial, state.register, state.value)
        except Refusal as refusal:
            file.table.complain(state.row, "meter" if state.meter else "value", refusal.messages[0])
            continue
        key = {"date": state.date, "register": state.register, "is_initial": is_initial}
        place = (point.pk, state.date, state.register, is_initial)
        first = seen.setdefault(place, state)
        if first is not state:
            if first.value != state.value:
                file.table.complain(
                    state.row, "value", Message("Row %(row)s gives a different value for this.", row=first.row)
                )
            continue
        reading = stored.get(place) or Reading(**key)
        reading.point = point
        before = reading.value
        if cause := _why_kept(reading, state, installed[point.pk]):
            outcome.warnings.append(file.table.place(state.row, "value", cause))
            outcome.counts["same"] += 1
        elif reading.take(state.value, state.kind):
            outcome.count("changed" if reading.pk else "new", str(reading), before, state.value)
            records.append(reading)
        else:
            outcome.counts["same"] += 1
    return records


def _why_kept(stored: Reading, new: registers.State, installed: meters.Meters) -> Message | None:
    """Say why a file's row must not replace the stored state, if it must not."""
    if not stored.pk or stored.kind == Reading.Kind.ESTIMATED:
        return None
    if new.kind == Reading.Kind.ESTIMATED:
        return Message("A real reading is stored, and an estimate does not replace it.")
    # A file's state is of the day's end or start. In place of the fitter's, it would lose the energy between them.
    if installed.is_exchange(stored.date) and not stored.source_id and stored.value != new.value:
        return Message(
            "The state recorded at the exchange, %(value)s, is kept. If it is wrong, change it under “Readings”.",
            value=trimmed(stored.value),
        )
    return None


def _merge_days(
    batch: Sequence[tuple[DeliveryPoint, date, Day]], file: MeterFile, outcome: Outcome
) -> Iterator[day_store.Merged]:
    stored = day_store.stored_days(batch)
    for point, day, data in batch:
        try:
            merged = day_store.merge(point, day, data, stored.get((point.pk, day)))
        except Refusal as refusal:
            file.table.add_problems([located(file.table.name, refusal.messages[0])])
            continue
        if merged.verdict == "same" or outcome.has_enough(merged.verdict):
            outcome.counts[merged.verdict] += 1
        else:
            outcome.count(merged.verdict, [point.code, day], merged.old and merged.old.total_kwh, merged.data.total())
        if merged.verdict != "same":
            yield merged
