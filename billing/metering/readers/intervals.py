"""start,kwh: 15- or 60-minute values, stamped with their start."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import pairwise

import numpy as np

from billing.accounts.imports import POINT_NAMES
from billing.metering.days import SERIES, STORED_PLACES, Day, slots
from decisions.core import warsaw
from decisions.core.cells import parse_stamp
from decisions.core.messages import Message
from decisions.core.tables import Layout, Row, Table
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.usage import MISSING

LAYOUT = Layout(
    required={
        "start": ("poczatek", "od", "czas", "czas_od", "poczatek_okresu", "poczatek_interwalu"),
        "kwh": ("energia", "energia_kwh", "pobor", "pobor_kwh", "zuzycie", "zuzycie_kwh"),
    },
    optional={
        "point": POINT_NAMES,
        "export_kwh": ("oddanie", "oddanie_kwh", "eksport", "eksport_kwh"),
        "inductive_kvarh": ("indukcyjna", "indukcyjna_kvarh", "bierna_indukcyjna", "bierna_indukcyjna_kvarh"),
        "capacitive_kvarh": (
            "pojemnosciowa",
            "pojemnosciowa_kvarh",
            "bierna_pojemnosciowa",
            "bierna_pojemnosciowa_kvarh",
        ),
    },
)
LARGEST_VALUE = 1_000_000  # 4 GW for a quarter of an hour.
Values = tuple[int, ...]  # One for each of SERIES.


@dataclass
class PointSeries:
    """One point's intervals, by the quarter-hour in which each starts."""

    first_row: int
    minutes: int = 15
    values: dict[int, Values] = field(default_factory=dict)
    # The hour that autumn repeats, from rows without an offset: each row's values, by the earlier candidate.
    repeated: dict[int, list[tuple[int, Values]]] = field(default_factory=dict)

    def total(self, name: str) -> Decimal:
        index = SERIES.index(name)
        return trimmed(Decimal(sum(max(values[index], 0) for values in self.values.values())).scaleb(-STORED_PLACES))

    @property
    def missing(self) -> int:
        return (max(self.values) - min(self.values)) * 15 // self.minutes + 1 - len(self.values)

    def days(self) -> dict[date, Day]:
        tables: dict[date, np.ndarray] = {}
        for quarter, values in self.values.items():
            day = warsaw.quarter_start(quarter).date()
            if day not in tables:
                tables[day] = np.full((slots(day, self.minutes), len(SERIES)), MISSING, np.int64)
            tables[day][(quarter - warsaw.first_quarter(day)) * 15 // self.minutes] = values
        return {
            day: Day(
                self.minutes,
                {name: column for name, column in zip(SERIES, table.T, strict=True) if column.max() != MISSING},
            )
            for day, table in tables.items()
        }


def _energy(row: Row) -> Values:
    return tuple(_value(row, name) if name == "kwh" or row.text(name) else MISSING for name in SERIES)


def read(table: Table, values_of: Callable[[Row], Values] = _energy) -> dict[str, PointSeries]:
    """By point code, which is empty where the file gives none."""
    points: dict[str, PointSeries] = {}
    for row in table:
        with table.checking():
            values = values_of(row)
            earlier, later = _quarters(row)
            if (series := points.get(code := row.text("point"))) is None:
                series = points[code] = PointSeries(row.number)
            if earlier != later:
                series.repeated.setdefault(earlier, []).append((row.number, values))
            elif series.values.setdefault(earlier, values) != values:
                raise row.refusal("start", Message("This time appears twice, with different values."))
    for series in points.values():
        _place_repeated_hour(table, series)
        _find_step(table, series)
    return points


def _value(row: Row, name: str) -> int:
    value = row.decimal(name)
    if not 0 <= value <= LARGEST_VALUE:
        raise row.refusal(
            name, Message("%(value)s is not between 0 and %(largest)s.", value=value, largest=LARGEST_VALUE)
        )
    return int(rounded(value.scaleb(STORED_PLACES)))


def _quarters(row: Row) -> tuple[int, int]:
    """The quarter-hour that a row's stamp names; two different ones in the hour that autumn repeats."""
    stamp = row.required("start", parse_stamp)
    if stamp.tzinfo:
        readings = [stamp, stamp]
    else:
        readings = [stamp.replace(tzinfo=warsaw.WARSAW, fold=fold) for fold in (0, 1)]
        if readings[0].astimezone(UTC).astimezone(warsaw.WARSAW).replace(tzinfo=None) != stamp:
            raise row.refusal(
                "start", Message("%(time)s does not exist: the clocks go forward.", time=row.text("start"))
            )
    if readings[0].timestamp() % warsaw.QUARTER_SECONDS:
        raise row.refusal("start", Message("%(time)s does not start a quarter of an hour.", time=row.text("start")))
    return _quarter(readings[0]), _quarter(readings[1])


def _quarter(instant: datetime) -> int:
    return int(instant.timestamp()) // warsaw.QUARTER_SECONDS


def _place_repeated_hour(table: Table, series: PointSeries) -> None:
    """Only the order of rows tells the two apart, and a file may run backwards."""
    order = list(series.values)
    runs_backwards = bool(order) and order[0] > order[-1]
    for earlier, rows in series.repeated.items():
        for number, _ in rows[2:]:
            table.complain(number, "start", Message("This time appears more than twice."))
        in_order = rows[1::-1] if runs_backwards else rows[:2]
        for quarter, (number, values) in zip((earlier, earlier + 4), in_order, strict=False):
            if series.values.setdefault(quarter, values) != values:
                table.complain(number, "start", Message("This time appears twice, with different values."))


def _find_step(table: Table, series: PointSeries) -> None:
    starts = sorted(series.values)
    step = min((later - earlier for earlier, later in pairwise(starts)), default=1 if starts[0] % 4 else 4) * 15
    is_odd = step not in (15, 60) or (step == 60 and any(start % 4 for start in starts))
    if is_odd and not table.problems:  # A refused row leaves a hole.
        cause = Message(
            "The times are %(minutes)s minutes apart. Quarter-hours or clock hours are needed.", minutes=step
        )
        table.complain(series.first_row, "start", cause)
    series.minutes = 60 if step == 60 else 15
