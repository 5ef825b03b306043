"""The load and the peaks that count for excess power, once orders and faults are allowed for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from common.messages import Message
from common.period import LATEST_DATE, Period, months_later
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.circumstances import WAIVERS, Circumstance, CircumstanceKind, during
from tariffs.rating.quantities.usage import QUARTERS_AN_HOUR, SERIES_PLACES, Peak, Recorded, cut_series
from tariffs.rating.schedules import hours_mask


def _quarters_of(circumstance: Circumstance, days: Period) -> NDArray[np.bool_]:
    mask = hours_mask(circumstance.hours or "0-24", days).copy()
    for other in days.without([circumstance.days]):
        cut_series(mask, days, other)[:] = False
    return mask


def less_what_is_allowed(
    recorded: Recorded, circumstances: Sequence[Circumstance], power_kw: Decimal, loss_share: Decimal
) -> Recorded:
    """Return the load without what was drawn on the operator's order, or within the power that a fault allows."""
    waivers = during(circumstances, recorded.period, *WAIVERS)
    if not waivers or loss_share == -1:
        return recorded
    values = recorded.values
    for waiver in waivers:
        left = np.zeros_like(values)
        if waiver.power_kw:
            extra_kwh = max(waiver.power_kw - power_kw, ZERO) / (1 + loss_share) / QUARTERS_AN_HOUR
            left = (recorded.values - int(extra_kwh.scaleb(SERIES_PLACES))).clip(0)
        values = np.where(_quarters_of(waiver, recorded.period), np.minimum(values, left), values)
    return replace(recorded, values=values)


def power_allowed(peak: Peak, circumstances: Sequence[Circumstance]) -> Decimal:
    """Return the power that a register's peak may reach for free. It is taken to have come during the event."""
    waivers = during(circumstances, peak.days, *WAIVERS)
    return max((waiver.power_kw or Decimal("Infinity") for waiver in waivers), default=ZERO)


def assumed_peaks(circumstances: Sequence[Circumstance], days: Period, months_free: int) -> Iterator[Peak]:
    """Yield the connection power for the days on which the customer's meter has been faulty for too long."""
    for fault in during(circumstances, days, CircumstanceKind.PEAK_METER_FAULT):
        overdue = Period(min(months_later(fault.first, months_free), LATEST_DATE), LATEST_DATE).overlap(fault.days)
        own_days = overdue and overdue.overlap(days)
        if own_days and fault.power_kw:
            yield Peak(own_days, fault.power_kw, is_assumed=True)


def waiver_notes(circumstances: Sequence[Circumstance], days: Period) -> Iterator[Message]:
    for waiver in during(circumstances, days, *WAIVERS):
        when = Message("%(first)s – %(last)s", first=waiver.days.first, last=waiver.days.last)
        if waiver.hours:
            when = Message("%(days)s, hours %(hours)s", days=when, hours=waiver.hours)
        if waiver.power_kw:
            yield Message(
                "After a fault in the network (%(when)s), only power above %(power)s kW is an excess.",
                when=when,
                power=waiver.power_kw,
            )
        else:
            yield Message("Power drawn on the operator's order (%(when)s) is no excess.", when=when)
