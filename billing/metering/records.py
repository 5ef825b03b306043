"""The meter data of many points, read in a fixed number of queries."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import connection
from psycopg import Cursor

from billing.accounts.models import Contract
from billing.metering import days
from billing.metering.meters import Meters
from billing.metering.models import Meter, Reading
from decisions.core.period import DAY, Period
from decisions.queries import array_text, grouped

READINGS_REMEMBERED = timedelta(days=400)
INTERVALS_REMEMBERED = timedelta(days=35)
_WITHIN = """SELECT {columns} FROM unnest(%s::text::bigint[], %s::text::date[], %s::text::date[])
    AS wanted (point, first, last), LATERAL (
    SELECT * FROM {table} WHERE point_id = point AND date BETWEEN first - %s::int AND last ORDER BY date) own"""


class RecordedDay(NamedTuple):
    """A row of IntervalDay, without the cost of a model."""

    point_id: int
    date: date
    minutes: int
    missing: int
    estimated: int
    kwh: bytes | None
    export_kwh: bytes | None
    inductive_kvarh: bytes | None
    capacitive_kvarh: bytes | None

    @property
    def data(self) -> days.Day:
        return days.Day.of(self)

    @property
    def total_kwh(self) -> Decimal:
        return self.data.total()


@dataclass
class Records:
    """One point's, oldest first."""

    meters: Meters
    readings: list[Reading] = field(default_factory=list)
    days: dict[date, RecordedDay] = field(default_factory=dict)
    contract_ends: set[date] = field(default_factory=set)

    def readings_in(self, first: date, last: date) -> list[Reading]:
        return [each for each in self.readings if first <= each.date <= last]

    def days_in(self, period: Period) -> list[RecordedDay]:
        return [row for day in days.dates(period) if (row := self.days.get(day))] if self.days else []


def _rows(
    table: str, columns: Iterable[str], wanted: Mapping[int, Period], before: timedelta, after: timedelta = DAY * 0
) -> list[Any]:
    arrays = [wanted, (each.first for each in wanted.values()), (each.last + after for each in wanted.values())]
    connection.ensure_connection()
    # The driver's own cursor, because Django's cannot ask for binary results, which halve the time for packed days.
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        statement = _WITHIN.format(columns=", ".join(columns), table=table)
        return cursor.execute(statement, [*map(array_text, arrays), before.days], prepare=False, binary=True).fetchall()


def load(wanted: Mapping[int, Period], for_checks: bool, readings_after: timedelta) -> dict[int, Records]:
    """`wanted` gives each point's days. The checks also need some history before them."""
    meters, found = grouped(Meter.objects.filter(point__in=wanted), "point_id"), {}
    undescribed = Meters()
    for point_id in wanted:
        found[point_id] = Records(Meters(meters[point_id]) if point_id in meters else undescribed)
    names = [each.attname for each in Reading._meta.concrete_fields]
    columns = ["basis::text" if name == "basis" else name for name in names]
    for row in _rows(Reading._meta.db_table, columns, wanted, READINGS_REMEMBERED, readings_after):
        reading = Reading.from_db("default", names, row)
        reading.basis = reading.basis and json.loads(reading.basis)
        found[reading.point_id].readings.append(reading)
    before = INTERVALS_REMEMBERED if for_checks else DAY * 0
    for day in map(RecordedDay._make, _rows("metering_intervalday", RecordedDay._fields, wanted, before)):
        found[day.point_id].days[day.date] = day
    for point_id, end in Contract.objects.filter(point__in=wanted).values_list("point", "end_date"):
        if end:
            found[point_id].contract_ends.add(end)
    return found
