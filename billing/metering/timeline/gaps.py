"""Gives the gaps in intervals what a register counted beyond the intervals that are known."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from billing.metering.timeline.samples import Mask, Samples, day_starts
from billing.metering.timeline.spans import Span
from common.period import Period
from tariffs.rating.quantities.usage import MISSING, SERIES_PLACES, Series, cut_series

# A register is not read exactly at midnight, so it may show a little less than the intervals beside it.
TOLERATED_SHARE = Decimal("0.01")
ONE_KWH = 10**SERIES_PLACES
Weights = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Gaps:
    """The missing and estimated quarter-hours of a span."""

    span: Span
    samples: Samples  # Of the span's days.
    counted: Mask  # The quarter-hours that the register counts.
    gained: int = 0  # What the next meter counted on the span's last day, in a series' units.
    given_up: int = 0  # What this meter counted on the day on which it was fitted, before the span's first.

    @cached_property
    def unsure(self) -> Mask:
        """Estimated intervals count as gaps once a real reading follows them."""
        return self.counted & self.samples.unsure(with_estimates=not self.span.closing.is_estimate)

    @cached_property
    def _known_until(self) -> Series:
        """The sum of the known intervals at the end of each day."""
        known = np.where(self.counted & ~self.unsure, self.samples.values, 0)
        return np.cumsum(np.add.reduceat(known, self._starts))

    @cached_property
    def _starts(self) -> Series:
        return day_starts(self.samples.days)

    @property
    def rest(self) -> int:
        """What was counted on the span's days beyond the known intervals, in a series' units."""
        return _in_series_units(self.span.kwh) + self.gained - self.given_up - int(self._known_until[-1])

    @property
    def step(self) -> int:
        return _in_series_units(self.span.meter.multiplier)

    @property
    def is_contradicted(self) -> bool:
        tolerated = max(self.step, _in_series_units(self.span.kwh * TOLERATED_SHARE))
        return bool(self.unsure.any()) and -self.rest > tolerated

    @property
    def are_short(self) -> bool:
        """Whether most of the days have intervals."""
        return 2 * len(self.samples.days_with_values) > self.samples.days.days

    def filled(self, days: Period) -> Series:
        """Return the values of these days' gaps. All other quarter-hours are MISSING."""
        return cut_series(self._filled, self.samples.days, days)

    @cached_property
    def _filled(self) -> Series:
        filled = np.full_like(self.samples.values, MISSING)
        if not self.unsure.any():
            return filled
        weights = self._quarter_weights()
        total = max(self.rest, 0)
        after_exchange = min(self._missed_after_exchange(), total)
        totals = np.diff(self._filled_until(weights, total - after_exchange), prepend=0)
        totals[-1] += after_exchange
        for place, day in enumerate(self.samples.days):
            one_day = Period(day, day)
            unsure = cut_series(self.unsure, self.samples.days, one_day)
            if unsure.any():
                own_weights = cut_series(weights, self.samples.days, one_day)[unsure]
                cut_series(filled, self.samples.days, one_day)[unsure] = _shared(totals[place], own_weights)
        return filled

    def _missed_after_exchange(self) -> int:
        """Return what the next meter counted on the last day beyond that day's intervals. It is that day's alone."""
        if not self.unsure[self._starts[-1] :].any():
            return 0
        known = np.diff(self._known_until, prepend=0)[-1]
        return max(self.gained - int(known), 0)

    def _quarter_weights(self) -> Weights:
        """Estimates keep their proportions. A quarter-hour without a value weighs as much as their mean."""
        guesses = self.samples.values[self.unsure].astype(np.float64)
        is_estimate = guesses != MISSING
        guesses[~is_estimate] = guesses[is_estimate].mean() if is_estimate.any() else 1
        weights = np.zeros(len(self.unsure))
        weights[self.unsure] = guesses if guesses.any() else 1
        return weights

    def _filled_until(self, quarter_weights: Weights, total: int) -> Series:
        """Return what the gaps have taken by the end of each day.

        Days with no interval at all follow the rule for unread days: they share alike, an estimated state that can
        stand does, and the state between two of them is a whole kWh.
        """
        is_blank = ~np.logical_or.reduceat(self.samples.values > MISSING, self._starts)
        weights = np.add.reduceat(quarter_weights, self._starts)
        alike = is_blank & (weights > 0)
        if alike.any():
            weights[alike] = weights[alike].mean()
        running = np.cumsum(weights)
        anchors = self._anchors(running, total)
        until = np.rint(np.interp(running, list(anchors), list(anchors.values()))).astype(np.int64)
        is_free = is_blank & np.append(is_blank[1:], False) & ~np.isin(running, list(anchors))
        return self._with_whole_states(until, is_free)

    def _anchors(self, running: Weights, total: int) -> dict[float, int]:
        """Return what the gaps must have taken, by their running weight: at both ends, and at each estimated state."""
        anchors = {0.0: 0}
        for level in self.span.estimated_levels:
            place = (level.day - self.samples.days.first).days
            taken = _in_series_units(level.kwh) - self.given_up - int(self._known_until[place])
            if max(anchors) < running[place] < running[-1] and max(anchors.values()) <= taken <= total:
                anchors[running[place]] = taken
        return anchors | {running[-1]: total}

    def _with_whole_states(self, until: Series, is_free: Mask) -> Series:
        opening = _in_series_units(self.span.opening.value * self.span.meter.multiplier)
        others = opening + self.given_up + self._known_until
        whole = (until + others + ONE_KWH // 2) // ONE_KWH * ONE_KWH - others
        lowest = np.maximum.accumulate(np.where(is_free, 0, until))
        highest = np.minimum.accumulate(np.where(is_free, until[-1], until)[::-1])[::-1]
        return np.where((lowest < until) & (until < highest), whole.clip(lowest, highest), until)


def _in_series_units(kwh: Decimal) -> int:
    return int(kwh.scaleb(SERIES_PLACES))


def _shared(total: int, weights: Weights) -> Series:
    running = np.cumsum(weights if weights.any() else np.ones_like(weights))
    until = np.rint(running / running[-1] * total).astype(np.int64)
    until[-1] = total
    shares: Series = np.diff(until, prepend=0)
    return shares
