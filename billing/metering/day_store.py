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
_ROUNDING = 10_000  # 0.01 kWh, by which a sum of rounded intervals may differ from their total.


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
        return _in_another_step(point, day, new, row, origin)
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


def _in_another_step(point: DeliveryPoint, day: date, new: Day, row: IntervalDay, origin: int) -> Merged:
    """Merge a day whose intervals have another length than the stored ones.

    Coarser values must not replace stored detail that agrees with them: it may hold a peak.
    """
    old = row.data
    if new.minutes > old.minutes and _has_detail_to_keep(new, row):
        finer = {name: _in_stored_step(values, name, row) for name, values in new.series.items()}
        merged = merge(point, day, Day(old.minutes, finer), row, origin)
        if new.minutes != DAILY or merged.verdict == "same" or not _is_real_and_whole(new, row):
            return merged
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


def _real_values(row: IntervalDay, name: str) -> Series:
    """Return a stored series, with MISSING in place of its estimates."""
    data = row.data
    if name not in data.series:
        return np.full(days.slots(row.date, row.minutes), MISSING, np.int64)
    return np.where(row.value_origins[name] == ESTIMATE, MISSING, data.series[name])


def _is_real_and_whole(new: Day, row: IntervalDay) -> bool:
    return all((_real_values(row, name) != MISSING).all() for name in new.series)


def _has_detail_to_keep(new: Day, row: IntervalDay) -> bool:
    """A day's total says nothing of its hours, so it only fills the gaps of a day that is mostly known."""
    shares_known = [float((_real_values(row, name) != MISSING).mean()) for name in new.series]
    return min(shares_known) > 0.5 if new.minutes == DAILY else max(shares_known) > 0


def _in_stored_step(coarse: Series, name: str, row: IntervalDay) -> Series:
    """Return the values that make the stored intervals add up to the coarser ones. The others are MISSING.

    Gaps share what the real intervals leave. Where those contradict a coarser value, all of its intervals share it.
    """
    stored = _real_values(row, name).reshape(len(coarse), -1)
    changes = np.full_like(stored, MISSING)
    for index in np.flatnonzero(coarse != MISSING):
        gaps = stored[index] == MISSING
        rest = int(coarse[index] - stored[index][~gaps].sum())
        if gaps.any() and rest >= -_ROUNDING:
            changes[index][gaps] = _shares(max(rest, 0), int(gaps.sum()))
        elif abs(rest) > _ROUNDING:
            changes[index] = _shares(int(coarse[index]), len(gaps))
    return changes.ravel()


def _shares(total: int, count: int) -> Series:
    return np.diff(np.arange(count + 1, dtype=np.int64) * total // count)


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
