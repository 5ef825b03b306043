"""The stored meter data of many points, read in a fixed number of queries."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import connection
from psycopg import Cursor

from billing.metering import days
from billing.metering.meters import Meters, MeterState
from billing.metering.models import Meter
from common.period import DAY, Period
from common.web.queries import array_text, grouped

READINGS_REMEMBERED = timedelta(days=400)
INTERVALS_REMEMBERED = timedelta(days=35)
_WANTED = "unnest(%s::text::bigint[], %s::text::date[], %s::text::date[]) AS wanted (point, first, last)"
# All from `first` on, and each register's back to its last real one before, so that no span is cut short.
_READINGS = f"""
    SELECT point_id, date, register, value, kind, is_initial, rolled_over, basis::text, error_percent
    FROM {_WANTED}, LATERAL (
        SELECT *, max(date) FILTER (WHERE kind <> 'estimated' AND date < first) OVER (PARTITION BY register) AS anchor
        FROM metering_reading WHERE point_id = point) own
    WHERE anchor IS NULL OR date >= anchor"""
_DAYS = f"""
    SELECT point_id, date, minutes, missing, estimated, kwh, export_kwh, inductive_kvarh, capacitive_kvarh,
        CASE WHEN estimated > 0 THEN origins::text END
    FROM {_WANTED}, LATERAL (
        SELECT * FROM metering_intervalday WHERE point_id = point AND date BETWEEN first AND last ORDER BY date) own"""
_RECORDED = f"""
    SELECT point, (SELECT min(date) FROM metering_intervalday WHERE point_id = point),
        (SELECT max(date) FROM metering_intervalday WHERE point_id = point)
    FROM {_WANTED}"""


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
    origins: str | None  # As JSON, and only where something is estimated.

    @property
    def data(self) -> days.Day:
        return days.Day.of(self)

    @property
    def total_kwh(self) -> Decimal:
        return self.data.total()


@dataclass(eq=False)
class Records:
    """One point's. Intervals are read ahead for the days that were asked for, and for others when they are needed."""

    point_id: int
    meters: Meters
    readings: list[MeterState] = field(default_factory=list)  # Oldest first.
    recorded: Period | None = None  # From its first day of intervals to its last.
    _days: dict[date, RecordedDay] = field(default_factory=dict)
    _read: list[Period] = field(default_factory=list)

    def readings_in(self, first: date, last: date) -> list[MeterState]:
        return [each for each in self.readings if first <= each.date <= last]

    def days_in(self, period: Period) -> list[RecordedDay]:
        wanted = self.recorded and self.recorded.overlap(period)
        if not wanted:
            return []
        if not any(each.first <= wanted.first and wanted.last <= each.last for each in self._read):
            for unread in wanted.without(self._read):
                _load_days({self.point_id: self}, {self.point_id: unread})
        return [self._days[day] for day in days.dates(wanted) if day in self._days]


def _rows(statement: str, wanted: Mapping[int, Period], before: timedelta = DAY * 0) -> list[Any]:
    arrays = [wanted, (each.first - before for each in wanted.values()), (each.last for each in wanted.values())]
    connection.ensure_connection()
    # The driver's own cursor, because Django's cannot ask for binary results, which halve the time for packed days.
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        return cursor.execute(statement, list(map(array_text, arrays)), prepare=False, binary=True).fetchall()


def _load_days(found: Mapping[int, Records], wanted: Mapping[int, Period], before: timedelta = DAY * 0) -> None:
    for day in map(RecordedDay._make, _rows(_DAYS, wanted, before)):
        found[day.point_id]._days[day.date] = day
    for point_id, period in wanted.items():
        records = found[point_id]
        records._read = Period.merged([*records._read, Period(period.first - before, period.last)])


def read_ahead(wanted: Mapping[Records, Period]) -> None:
    """Read these points' intervals of further days, in one query."""
    recorded = {each: days for each, days in wanted.items() if each.recorded and each.recorded.overlap(days)}
    if recorded:
        _load_days({each.point_id: each for each in recorded}, {each.point_id: recorded[each] for each in recorded})


def load(wanted: Mapping[int, Period], for_checks: bool = False) -> dict[int, Records]:
    """`wanted` gives each point's days. The checks also need some intervals before them."""
    meters = grouped(Meter.objects.filter(point__in=wanted), "point_id")
    undescribed = Meters()
    found = {pk: Records(pk, Meters(meters[pk]) if pk in meters else undescribed) for pk in wanted}
    for state in map(MeterState._make, _rows(_READINGS, wanted, READINGS_REMEMBERED)):
        found[state.point_id].readings.append(state._replace(basis=json.loads(state.basis)) if state.basis else state)
    for records in found.values():
        records.readings.sort(key=lambda state: (state.date, state.is_initial))
    for point_id, first, last in _rows(_RECORDED, wanted):
        found[point_id].recorded = first and Period(first, last)
    with_intervals = {pk: period for pk, period in wanted.items() if found[pk].recorded}
    if with_intervals:
        _load_days(found, with_intervals, INTERVALS_REMEMBERED if for_checks else DAY * 0)
    return found
