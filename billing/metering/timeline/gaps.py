"""Gives the gaps in intervals what a register counted beyond the intervals that are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from billing.metering.timeline.samples import Mask, Samples, day_starts
from billing.metering.timeline.spans import Span
from common.period import Period
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.quantities.usage import MISSING, SERIES_PLACES, Series, cut_series

# A register is not read exactly at midnight, so it may show a little less than the intervals beside it.
TOLERATED_SHARE = Decimal("0.01")
ONE_KWH = 10**SERIES_PLACES
Weights = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Gaps:
    """The missing and estimated quarter-hours of a span, or of the spans on both sides of an exchange."""

    spans: Sequence[Span]
    samples: Samples  # Of those spans' days.
    counted: Mask  # The quarter-hours that the register counts.

    @cached_property
    def unsure(self) -> Mask:
        """Estimated intervals count as gaps once a real reading follows them."""
        return self.counted & self.samples.unsure(with_estimates=not self.spans[-1].closing.is_estimate)

    @cached_property
    def _known_until(self) -> Series:
        """The sum of the known intervals at the end of each day."""
        known = np.where(self.counted & ~self.unsure, self.samples.values, 0)
        return np.cumsum(np.add.reduceat(known, self._starts))

    @cached_property
    def _starts(self) -> Series:
        return day_starts(self.samples.days)

    @cached_property
    def _register_kwh(self) -> Decimal:
        return sum((span.kwh for span in self.spans), ZERO)

    @property
    def rest(self) -> int:
        """What the register counted beyond the known intervals, in a series' units."""
        return _in_series_units(self._register_kwh) - int(self._known_until[-1])

    @property
    def is_contradicted(self) -> bool:
        tolerated = max(self.spans[-1].meter.multiplier, self._register_kwh * TOLERATED_SHARE)
        return bool(self.unsure.any()) and -self.rest > _in_series_units(tolerated)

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
        totals = np.diff(self._filled_until(weights), prepend=0)
        for place, day in enumerate(self.samples.days):
            one_day = Period(day, day)
            unsure = cut_series(self.unsure, self.samples.days, one_day)
            if unsure.any():
                own_weights = cut_series(weights, self.samples.days, one_day)[unsure]
                cut_series(filled, self.samples.days, one_day)[unsure] = _shared(totals[place], own_weights)
        return filled

    def _quarter_weights(self) -> Weights:
        """Estimates keep their proportions. A quarter-hour without a value weighs as much as their mean."""
        guesses = self.samples.values[self.unsure].astype(np.float64)
        is_estimate = guesses != MISSING
        guesses[~is_estimate] = guesses[is_estimate].mean() if is_estimate.any() else 1
        weights = np.zeros(len(self.unsure))
        weights[self.unsure] = guesses if guesses.any() else 1
        return weights

    def _filled_until(self, quarter_weights: Weights) -> Series:
        """Return what the gaps have taken by the end of each day.

        Days with no interval at all follow the rule for unread days: they share alike, an estimated state that can
        stand does, and the state between two of them is a whole kWh.
        """
        total = max(self.rest, 0)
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
        for day, kwh in self._estimated_levels():
            place = (day - self.samples.days.first).days
            taken = _in_series_units(kwh) - int(self._known_until[place])
            if max(anchors) < running[place] < running[-1] and max(anchors.values()) <= taken <= total:
                anchors[running[place]] = taken
        return anchors | {running[-1]: total}

    def _estimated_levels(self) -> list[tuple[date, Decimal]]:
        levels = []
        before = ZERO
        for span in self.spans:
            levels += [(level.day, before + level.kwh) for level in span.estimated_levels]
            before += span.kwh
        return levels

    def _with_whole_states(self, until: Series, is_free: Mask) -> Series:
        first = self.spans[0]
        others = _in_series_units(first.opening.value * first.meter.multiplier) + self._known_until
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
