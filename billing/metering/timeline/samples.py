"""One quantity's intervals over some days, with their gaps and estimates, and how a register fills those."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from billing.metering import days as stored
from billing.metering.timeline.records import RecordedDay
from common import warsaw
from common.period import Period
from tariffs.rating.quantities.usage import MISSING, SERIES_PLACES, Quantity, Series, cut_series, netted

Mask = NDArray[np.bool_]
_SERIES = {
    Quantity.ACTIVE: "kwh",
    Quantity.METERED: "kwh",
    Quantity.CAPACITY_HOURS: "kwh",
    Quantity.EXPORT: "export_kwh",
    Quantity.INDUCTIVE: "inductive_kvarh",
    Quantity.CAPACITIVE: "capacitive_kvarh",
}
_NETTED_WITH = {Quantity.ACTIVE: "export_kwh", Quantity.CAPACITY_HOURS: "export_kwh", Quantity.EXPORT: "kwh"}


class Source(Enum):
    INTERVALS = auto()
    DAILY_TOTALS = auto()
    REGISTERS = auto()


@dataclass(frozen=True, eq=False)
class Samples:
    days: Period
    values: Series  # For each quarter-hour, or MISSING. A daily total stands in its day's first.
    estimated: Mask | None  # None: nothing is.
    rows: Sequence[RecordedDay]

    @cached_property
    def is_measured(self) -> bool:
        """Whether every value is there, and is real."""
        return self.estimated is None and int(self.values.min()) > MISSING

    @property
    def is_hourly(self) -> bool:
        return any(row.minutes == 60 for row in self.rows)

    def by_source(self) -> Iterator[tuple[Source, Period]]:
        """Cut the days into runs that one source serves. Registers serve the days that have no value at all."""
        daily = {row.date for row in self.rows if row.minutes == stored.DAILY}
        if self.is_measured and not daily:
            yield Source.INTERVALS, self.days
            return
        has_values = _by_day(self.values > MISSING, self.days)
        sources = {
            day: Source.REGISTERS if not has_any else Source.DAILY_TOTALS if day in daily else Source.INTERVALS
            for day, has_any in zip(self.days, has_values, strict=True)
        }
        for source, alike in groupby(self.days, sources.__getitem__):
            run = list(alike)
            yield source, Period(run[0], run[-1])

    def unsure(self, with_estimates: bool) -> Mask:
        missing: Mask = self.values == MISSING
        return missing | self.estimated if with_estimates and self.estimated is not None else missing


def read_samples(rows: Sequence[RecordedDay], days: Period, quantity: Quantity, is_netted: bool) -> Samples | None:
    """Return None where no day has the quantity. A prosumer's days are netted where they have both flows."""
    name = _SERIES.get(quantity)
    if not (name and any(getattr(row, name) for row in rows)):
        return None
    names = [name]
    values = stored.quarter_values(rows, days, name)
    opposite_name = _NETTED_WITH.get(quantity) if is_netted else None
    if opposite_name:
        names.append(opposite_name)
        opposite = stored.quarter_values(rows, days, opposite_name)
        if opposite.min() == MISSING:
            has_opposite = np.repeat(_by_day(opposite > MISSING, days), _quarters_by_day(days))
            values = np.where(has_opposite, netted(values, opposite), values)
        else:
            values = netted(values, opposite)
    if values.max() == MISSING:
        return None
    return Samples(days, values, _estimated(rows, days, names), rows)


def _quarters_by_day(days: Period) -> Series:
    return np.array([stored.slots(day, 15) for day in days])


def _by_day(mask: Mask, days: Period) -> Mask:
    """Say for each day whether any of its quarter-hours is set."""
    counts = _quarters_by_day(days)
    return np.logical_or.reduceat(mask, np.cumsum(counts) - counts)


def _estimated(rows: Sequence[RecordedDay], days: Period, names: Sequence[str]) -> Mask | None:
    with_estimates = [row for row in rows if row.origins]
    if not with_estimates:
        return None
    mask = np.zeros(len(warsaw.quarters(days)), bool)
    for row in with_estimates:
        origins = stored.unpack_origins(json.loads(row.origins or ""), row.data, None)
        own = cut_series(mask, days, Period(row.date, row.date))
        for name in origins.keys() & names:
            own |= np.repeat(origins[name] == stored.ESTIMATE, len(own) // len(origins[name]))
    return mask if mask.any() else None


def shortfall(samples: Samples, counted: Mask, unsure: Mask, register_kwh: Decimal) -> int:
    """Return what a register counted beyond the sure values, in a series' units."""
    return int(register_kwh.scaleb(SERIES_PLACES)) - int(samples.values[counted & ~unsure].sum())


def spread(samples: Samples, unsure: Mask, total: int) -> Series:
    """Share a total among the unsure quarter-hours, and leave all others MISSING.

    Estimates keep their proportions. A quarter-hour without a value weighs as much as their mean.
    """
    guesses = samples.values[unsure].astype(np.float64)
    is_estimate = guesses != MISSING
    guesses[~is_estimate] = guesses[is_estimate].mean() if is_estimate.any() else 1
    running = np.cumsum(guesses if guesses.any() else np.ones_like(guesses))
    ends = np.rint(running / running[-1] * total).astype(np.int64)
    ends[-1] = total
    filled = np.full_like(samples.values, MISSING)
    filled[unsure] = np.diff(ends, prepend=0)
    return filled
