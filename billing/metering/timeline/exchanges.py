"""What a new meter counted on the day on which it was fitted.

That day belongs to the old meter's last span, but a meter is exchanged at some hour of it. Intervals tell the day's
whole use, so the new meter's part must move from its first span to that one, or it is billed twice or never.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from billing.metering.timeline.samples import Mask
from billing.metering.timeline.spans import Span
from tariffs.rating.quantities.usage import MISSING, Series


@dataclass(frozen=True, eq=False)
class Tally:
    """One register's span beside the exchange, set against its intervals. Amounts are in a series' units."""

    span: Span
    rest: int  # What it counted beyond the known intervals.
    step: int  # Of the meter. A smaller difference says nothing.
    is_whole: bool  # It has no gap and ends on a real reading, so only the exchange explains its rest.
    hours: Mask  # The quarter-hours of the exchange day that it would count.

    @property
    def surplus(self) -> int:
        return self.rest if self.is_whole and self.rest >= self.step else 0

    @property
    def shortfall(self) -> int:
        return -self.rest if -self.rest >= self.step and not self.span.closing.is_estimate else 0


def moved(old: Sequence[Tally], new: Sequence[Tally], values: Series, is_first_day: bool) -> dict[Span, int]:
    """Return what each of the old meter's spans gains, and each of the new one's gives up. The two sums are equal.

    `values` are the known intervals of the exchange day. On the first day that has any, they may be the new meter's.
    """
    begins_with_new_meter = is_first_day and values[0] <= 0
    values = np.where(np.logical_or.reduce([each.hours for each in (*old, *new)]), values, 0)
    known = int(values.clip(0).sum())
    total = _total(old, new, known if begins_with_new_meter else 0, known)
    if values.min() > MISSING:
        total = min(total, known)
    gained = _shared(total, {each: each.shortfall for each in old}, values)
    return gained | _shared(total, {each: each.surplus for each in new}, values)


def _total(old: Sequence[Tally], new: Sequence[Tally], likely: int, known: int) -> int:
    """A meter without gaps tells it. With gaps under both, any amount that both allow bills each unit once."""
    shortfall = min(sum(each.shortfall for each in old), known)
    surplus = sum(each.surplus for each in new)
    if old and all(each.is_whole for each in old):
        return shortfall
    if new and all(each.is_whole for each in new):
        return surplus
    total = max(likely, shortfall, surplus)
    return min(total, sum(max(each.rest, 0) for each in new)) if new else total


def _shared(total: int, shown: dict[Tally, int], values: Series) -> dict[Span, int]:
    """Registers without gaps keep what they show. Those with gaps, or else all, share the rest as the last hours do."""
    shares = {each.span: min(amount, total) if each.is_whole else 0 for each, amount in shown.items()}
    free = [each for each in shown if not each.is_whole] or list(shown)
    left = max(total - sum(shares.values()), 0)
    last_hours = _last_hours(total, values)
    weights = [int(last_hours[each.hours].sum()) for each in free]
    if not any(weights):
        weights = [1] * len(free)
    for each, weight in zip(free, weights, strict=True):
        shares[each.span] += left * weight // sum(weights)
    return shares


def _last_hours(total: int, values: Series) -> Series:
    """Lay the amount over the day's known intervals from its end backwards, and what is over on the missing ones."""
    until = np.minimum(np.cumsum(values.clip(0)[::-1]), total)
    laid: Series = np.diff(until, prepend=0)[::-1]
    is_missing = values == MISSING
    if is_missing.any():
        laid[is_missing] = (total - int(until[-1])) // int(is_missing.sum())
    return laid
