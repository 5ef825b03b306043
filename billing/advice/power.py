"""The contracted power with the lowest total of fixed and excess charges."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from billing.invoices.drafts import SectionDraft
from tariffs.rating.charges.excess_power import excess_power
from tariffs.rating.charges.monthly import monthly_charges
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.quantities import Quantities
from tariffs.rating.rules import ExcessPower
from tariffs.rating.usage import Intervals, from_series
from tariffs.rating.vocabulary import Charge

NEIGHBOURS = 3  # Rounding can put the lowest total beside the place where the slope turns.


def cheapest(sections: Sequence[SectionDraft], present_kw: Decimal) -> Decimal | None:
    """In whole kW, within the group's limits. None if the power drawn is unknown, or an excess is not charged."""
    peaks = [
        from_series(usage.kwh.max()) * 4 if isinstance(usage, Intervals) else usage.max_kw
        for usage in (each.metered.usage for each in sections)
    ]
    last = sections[-1].supply.parts[-1]
    if None in peaks or not last.network_rule(ExcessPower):
        return None
    group = last.main_offer.group
    lowest = min(int(group.power_above_kw or 0) + 1, math.ceil(present_kw))
    highest = math.ceil(max(Decimal(each or 0) for each in (*peaks, present_kw, lowest)) * Decimal("1.1"))
    powers = range(lowest, max(min(highest, int(group.power_up_to_kw or highest)), lowest) + 1)

    @cache
    def cost(kw: int) -> Decimal:
        return sum((_charges(each, Decimal(kw)) for each in sections), NO_MONEY)

    # The fixed charge rises evenly and the excess falls ever more slowly, so the total has one valley.
    turn = bisect_left(powers[:-1], True, key=lambda kw: cost(kw + 1) >= cost(kw))
    return Decimal(min(powers[max(turn - NEIGHBOURS, 0) : turn + NEIGHBOURS + 1], key=cost))


def _charges(section: SectionDraft, kw: Decimal) -> Decimal:
    annual_kwh = section.supply.earlier_kwh
    parts = [
        replace(part, terms=part.terms.model_copy(update={"power_kw": kw}), annual_kwh=annual_kwh)
        for part in section.supply.parts
    ]
    monthly = monthly_charges(section.supply, parts)
    fixed = [line for line in monthly if line.charge in (Charge.NETWORK_FIXED, Charge.TRANSITION)]
    return sum((line.amount for line in [*fixed, *excess_power([Quantities(parts, section.metered.usage)])]), NO_MONEY)
