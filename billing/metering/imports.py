"""Imports a meter file of any known layout."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from billing.accounts.imports import Outcome, importing, keep_file
from billing.accounts.models import DeliveryPoint
from billing.metering.days import Day
from billing.metering.models import IntervalDay, Reading
from billing.metering.readers import intervals, registers
from decisions.audit.history import save_many
from decisions.core import warsaw
from decisions.core.identifiers import clean_point_code
from decisions.core.messages import Message, Refusal
from decisions.core.tables import Table
from decisions.models import Utility
from tariffs.rating.usage import MISSING


class MeterFile:
    """A file that has been read and checked. `point` names the point of rows that name none."""

    def __init__(self, name: str, content: bytes, point: str | None = None) -> None:
        self.content, self.point = content, point
        self.table = Table(name, content, [registers.LAYOUT, intervals.LAYOUT])
        self.has_intervals = self.table.layout is intervals.LAYOUT
        self.series = intervals.read(self.table) if self.has_intervals else {}
        self.states = [] if self.has_intervals else registers.read(self.table)
        self.first_rows = {code: series.first_row for code, series in self.series.items()}
        for state in self.states:
            self.first_rows.setdefault(state.point, state.row)
        for code, row in self.first_rows.items():
            if not code and len(self.first_rows) > 1:
                self.table.complain(row, "point", Message("A value is required."))
            elif code and point and code != point:
                cause = Message("This is %(found)s, but the import is for %(point)s.", found=code, point=point)
                self.table.complain(row, "point", cause)
        self.table.refuse_if_wrong()

    @property
    def what(self) -> Message:
        return Message("days of interval data") if self.has_intervals else Message("readings")

    def interval_summary(self) -> dict[str, Any]:
        every = self.series.values()
        return {
            "intervals": sum(len(series.values) for series in every),
            "first_start": warsaw.quarter_label(min(min(series.values) for series in every)),
            "last_start": warsaw.quarter_label(max(max(series.values) for series in every)),
            "kwh": sum((series.total("kwh") for series in every), Decimal()),
            "export_kwh": sum((series.total("export_kwh") for series in every), Decimal()),
            "missing": sum(series.missing for series in every),
        }


def import_readings(file: MeterFile, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    """`utilities` are those whose points the file may name. The history keeps values that are replaced."""
    points = _find_points(file, utilities)
    utility_ids = {point.utility_id for point in points.values()}
    outcome = Outcome(file.table.name, file.what, warnings=list(file.table.warnings))
    with importing(file.table.name, utility_ids):
        records: Sequence[Reading | IntervalDay]
        records = _merge_days(file, points, outcome) if file.has_intervals else _merge_states(file, points, outcome)
        if records and not dry_run:
            sources = keep_file(file.table.name, file.content, utility_ids)
            for record in records:
                record.source = sources[record.point.utility_id]
            save_many(records)
    if changed := outcome.counts["changed"]:
        outcome.warnings.append(
            Message("Stored values were replaced (%(count)s). Issued invoices do not change with them.", count=changed)
        )
    return outcome


def _find_points(file: MeterFile, utilities: Sequence[Utility]) -> dict[str, DeliveryPoint]:
    table = file.table
    if "" in file.first_rows and not file.point:
        raise Refusal("%(file)s names no delivery point. Add a column “point”, or name the point.", file=table.name)
    wanted = {code: code or file.point or "" for code in file.first_rows}
    candidates: dict[str, list[DeliveryPoint]] = {}
    for point in DeliveryPoint.objects.filter(utility__in=utilities, code__in=wanted.values()).select_related(
        "utility"
    ):
        candidates.setdefault(point.code, []).append(point)
    points = {}
    for in_file, code in wanted.items():
        try:
            points[in_file] = the_one_point(code, candidates.get(code, []))
        except Refusal as refusal:
            if not in_file:
                raise
            table.complain(file.first_rows[in_file], "point", refusal.messages[0])
    table.refuse_if_wrong()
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
    stored = {(reading.point_id, reading.date, reading.register): reading for reading in known}
    records = []
    for state in file.states:
        point = points[state.point]
        reading = stored.get((point.pk, state.date, state.register)) or Reading(
            date=state.date, register=state.register
        )
        if reading.pk and reading.value == state.value and state.kind in (None, reading.kind):
            outcome.counts["same"] += 1
            continue
        outcome.counts["changed" if reading.pk else "new"] += 1
        reading.point, reading.value, reading.kind = point, state.value, state.kind or Reading.Kind.PHYSICAL
        records.append(reading)
    return records


def _merge_days(file: MeterFile, points: Mapping[str, DeliveryPoint], outcome: Outcome) -> list[IntervalDay]:
    records = []
    for code, series in file.series.items():
        point, days = points[code], series.days()
        stored = {row.date: row for row in point.interval_days.filter(date__in=days)}
        for day, new in days.items():
            row = stored.get(day) or IntervalDay(point=point, date=day)
            verdict, merged = _merged(row.data, new, point, day) if row.pk else ("new", new)
            outcome.counts[verdict] += 1
            if verdict != "same":
                row.data = merged
                records.append(row)
    return records


def _merged(old: Day, new: Day, point: DeliveryPoint, day: date) -> tuple[str, Day]:
    """Filling gaps counts as new; only overwriting counts as a change."""
    if old.minutes != new.minutes:
        if (new.series["kwh"] == MISSING).any() or set(old.series) - set(new.series):
            raise Refusal(
                "%(point)s already has %(minutes)s-minute data for %(day)s. "
                "Only a whole day of all its series can replace it.",
                point=point.code,
                minutes=old.minutes,
                day=day,
            )
        return "changed", new
    series, verdict = dict(old.series), "same"
    for name, values in new.series.items():
        before = old.series.get(name, np.full_like(values, MISSING))
        series[name] = np.where(values == MISSING, before, values)
        if (differs := series[name] != before).any():
            verdict = "changed" if verdict == "changed" or (before[differs] != MISSING).any() else "new"
    return verdict, Day(old.minutes, series)
