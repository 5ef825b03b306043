"""The contracted power with the lowest total of fixed and excess charges."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cache

from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.excess_power import EXCESS_POWER, is_controlled
from tariffs.rating.charges.monthly_fees import TRANSITION
from tariffs.rating.charges.network_fixed import NETWORK_FIXED
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.pricing import settle
from tariffs.rating.quantities.usage import QUARTERS_AN_HOUR, from_series
from tariffs.rating.registry import SETTLERS
from tariffs.rating.terms import Terms

NEIGHBOURS = 3  # Rounding can put the lowest total beside the place where the slope turns.
_BY_POWER = {NETWORK_FIXED, TRANSITION, EXCESS_POWER}


def with_power(terms: Terms, kw: Decimal) -> Terms:
    return terms.model_copy(update={"power_kw": kw})


def cheapest(bills: Sequence[Bill], present_kw: Decimal) -> Decimal | None:
    """Return the cheapest contracted power, in whole kW and within the group's limits.

    Return None if the power drawn is unknown, or if an excess is not charged.
    """
    peaks = list(map(_highest_kw, bills))
    last = bills[-1].supply.segments[-1]
    if None in peaks or not is_controlled(last):
        return None
    group = last.main_offer.group
    lowest = min(int(group.power_above_kw or 0) + 1, math.ceil(present_kw))
    highest = math.ceil(max(Decimal(each or 0) for each in (*peaks, present_kw, lowest)) * Decimal("1.1"))
    powers = range(lowest, max(min(highest, int(group.power_up_to_kw or highest)), lowest) + 1)

    @cache
    def cost(kw: int) -> Decimal:
        return sum((_charges(each, Decimal(kw)) for each in bills), NO_MONEY)

    # The fixed charge rises evenly and the excess falls ever more slowly, so the total has one valley.
    turn = bisect_left(powers[:-1], True, key=lambda kw: cost(kw + 1) >= cost(kw))
    return Decimal(min(powers[max(turn - NEIGHBOURS, 0) : turn + NEIGHBOURS + 1], key=cost))


def _highest_kw(bill: Bill) -> Decimal | None:
    period = bill.supply.period
    recorded = [from_series(each.values.max()) * QUARTERS_AN_HOUR for each in bill.usage.load(period)]
    return max([*recorded, *(peak.kw for peak in bill.usage.peaks(period))], default=None)


def _charges(real: Bill, kw: Decimal) -> Decimal:
    terms = {day: with_power(each, kw) for day, each in real.supply.terms.items()}
    bill = Bill(replace(real.supply, terms=terms, earlier=None), real.usage)
    settlers = [settler for settler in SETTLERS if _BY_POWER.intersection(settler.charges)]
    lines, _ = settle(settlers, Window(bill, bill.segments))
    return sum((line.amount for line in lines if line.charge in _BY_POWER), NO_MONEY)
