"""Merges days of interval data into those that are stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from billing.accounts.models import DeliveryPoint
from billing.metering import days
from billing.metering.days import DAILY, ESTIMATE, Day
from billing.metering.models import IntervalDay
from common.messages import Refusal
from common.web.queries import array_text
from decisions.history.bulk import upsert
from tariffs.rating.quantities.usage import MISSING, Series

_UNNUMBERED = -2  # The file being imported, which is kept only if it changes something.


@dataclass
class Merged:
    point: DeliveryPoint
    date: date
    verdict: str  # "new", "changed" or "same". Filling gaps counts as new.
    data: Day
    old: IntervalDay | None = None
    origins: dict[str, Series] | None = None  # None: all from this file.


def stored_days(wanted: Sequence[tuple[DeliveryPoint, date, Day]]) -> dict[tuple[int, date], IntervalDay]:
    points = array_text(point.pk for point, _, _ in wanted)
    dates = array_text(day for _, day, _ in wanted)
    rows = IntervalDay.objects.raw(
        """SELECT metering_intervalday.* FROM unnest(%s::bigint[], %s::date[]) AS wanted (point_id, date)
        JOIN metering_intervalday USING (point_id, date)""",
        [points, dates],
    )
    return {(row.point_id, row.date): row for row in rows}


def merge(point: DeliveryPoint, day: date, new: Day, row: IntervalDay | None, origin: int = _UNNUMBERED) -> Merged:
    if row is None:
        origins = (
            {name: np.full_like(values, origin) for name, values in new.series.items()} if origin == ESTIMATE else None
        )
        return Merged(point, day, "new", new, origins=origins)
    old = row.data
    origins = row.value_origins
    if old.minutes != new.minutes:
        return _in_another_step(point, day, new, row)
    series = dict(old.series)
    verdict = "same"
    for name, values in new.series.items():
        before = old.series.get(name, np.full_like(values, MISSING))
        origins.setdefault(name, np.full_like(values, origin))
        taken = (values != MISSING) & ((values != before) | (origins[name] == ESTIMATE))
        series[name] = np.where(taken, values, before)
        origins[name] = np.where(taken, origin, origins[name])
        if taken.any():
            replaces_values = (before[taken] != MISSING).any()
            verdict = "changed" if verdict == "changed" or replaces_values else "new"
    return Merged(point, day, verdict, Day(old.minutes, series), row, origins)


def _in_another_step(point: DeliveryPoint, day: date, new: Day, row: IntervalDay) -> Merged:
    """Merge a day whose intervals have another length than the stored ones.

    Coarser values that only repeat what is stored must not replace its detail.
    """
    old = row.data
    is_real = not row.estimated and all(map(old.is_whole, new.series))
    if new.minutes > old.minutes and is_real:
        sums = {name: old.series[name].reshape(len(values), -1).sum(axis=1) for name, values in new.series.items()}
        if all(
            ((values == MISSING) | (abs(values - sums[name]) <= 10_000)).all() for name, values in new.series.items()
        ):
            return Merged(point, day, "same", old)
    if new.minutes == DAILY and is_real:
        raise Refusal(
            "%(point)s has whole interval data for %(day)s, which adds up to another total: %(kwh)s kWh.",
            point=point.code,
            day=day,
            kwh=row.total_kwh,
        )
    if not all(map(new.is_whole, old.series)) and not (old.minutes == DAILY and row.estimated):
        raise Refusal(
            "%(point)s already has data for %(day)s in another step. Only a whole day of all series replaces it.",
            point=point.code,
            day=day,
        )
    return Merged(point, day, "changed", new, row)


def store(merged: Sequence[Merged], file_ids: dict[int, int | None]) -> None:
    """Store the merged days. `file_ids` gives, by utility, the file that the new values came from."""
    rows = []
    for each in merged:
        point = each.point
        file_id = file_ids[point.utility_id] or (each.old.source_id if each.old else None)
        origins = {name: np.where(own == _UNNUMBERED, file_id or 0, own) for name, own in (each.origins or {}).items()}
        is_estimate = [(own == ESTIMATE) & (each.data.series[name] != MISSING) for name, own in origins.items()]
        values = {
            "point_id": point.pk,
            "date": each.date,
            **each.data.columns(),
            "source_id": file_id,
            "origins": days.pack_origins(origins, file_id),
            "estimated": int(np.any(is_estimate, axis=0).sum()) if origins else 0,
        }
        rows.append((values, f"{point.code}, {each.date:%d.%m.%Y}", point.utility_id))
    upsert(IntervalDay, ["point_id", "date"], rows)
