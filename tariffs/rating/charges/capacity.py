"""The capacity fee per kWh: energy taken in certain hours of working days, times each day's coefficient."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from decisions.core import warsaw
from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.charges.merging import one_line_per_price
from tariffs.rating.charges.per_kwh import kwh_line
from tariffs.rating.lines import Line, joined_clauses
from tariffs.rating.parts import Part, span_of
from tariffs.rating.quantities import Quantities, spread
from tariffs.rating.rules import CapacityHours
from tariffs.rating.schedules import parse_hours
from tariffs.rating.tariff import Offer
from tariffs.rating.usage import Intervals, from_series
from tariffs.rating.vocabulary import Charge

FULL = Decimal(1)
ROUNDING_KWH = 3  # Each register may be read to a whole kWh.


def pays_flat(part: Part, offer: Offer) -> bool:
    rule = offer.rule(CapacityHours)
    if not (rule and offer.group.rates_of(Charge.CAPACITY_KWH)):
        return True
    return bool(offer.group.rates_of(Charge.CAPACITY) and rule.flat_up_to_kw and part.power_kw() <= rule.flat_up_to_kw)


def capacity_per_kwh(quantities: Quantities) -> list[Line]:
    return one_line_per_price(
        line
        for index, part in enumerate(quantities.parts)
        for _, offer in part.offers_of(Charge.CAPACITY_KWH)
        if (rule := offer.rule(CapacityHours)) and not pays_flat(part, offer)
        for line in _lines(quantities, index, offer, rule)
    )


def _lines(quantities: Quantities, index: int, offer: Offer, rule: CapacityHours) -> Iterator[Line]:
    usage, part = quantities.usage, quantities.parts[index]
    if isinstance(usage, Intervals):
        by_coefficient = _by_coefficient(usage, part.period, rule)
    elif usage.capacity_kwh is None:
        raise Refusal("The capacity fee needs interval data, or readings of the energy taken in its hours.")
    elif rounded(usage.capacity_kwh) > (total := sum(sum(each.values()) for _, each in usage.kwh)) + ROUNDING_KWH:
        raise Refusal(
            "The energy in the capacity fee's hours, %(part)s kWh, is more than all the energy, %(total)s kWh.",
            part=usage.capacity_kwh,
            total=total,
        )
    else:  # A register cannot show an even use, so it earns no reduction.
        spans = usage.capacity_spans or [(span_of(quantities.parts), usage.capacity_kwh)]
        by_coefficient = {FULL: spread(spans, [each.period for each in quantities.parts])[index]}
    for coefficient, kwh in sorted(by_coefficient.items()):
        line = kwh_line(part, offer, Charge.CAPACITY_KWH, None, rounded(kwh * (1 + quantities.losses(part).energy)))
        yield replace(
            line,
            charge=Charge.CAPACITY,
            rate=trimmed(line.rate * coefficient, 2),
            clause=joined_clauses([line.clause, rule.clause]),
            explanation=Message(
                "working days, hours %(hours)s; rate %(rate)s × coefficient %(coefficient)s",
                hours=rule.hours,
                rate=line.rate,
                coefficient=coefficient,
            ),
        )


def _by_coefficient(usage: Intervals, period: Period, rule: CapacityHours) -> dict[Decimal, Decimal]:
    quarters = parse_hours(rule.hours)
    inside = np.array([quarter in quarters for quarter in range(96)])
    kwh: dict[Decimal, Decimal] = defaultdict(Decimal)
    # Clocks change on Sundays, so a working day always has 96 quarter-hours.
    for day in filter(warsaw.is_working_day, period):
        values = usage.during(usage.kwh, Period(day, day))
        peak, other = int(values[inside].sum()), int(values[~inside].sum())
        coefficient = FULL
        if other:
            percent = (Fraction(peak, len(quarters)) / Fraction(other, 96 - len(quarters)) - 1) * 100
            rows = sorted((row.below_percent, row.coefficient) for row in rule.table if percent < row.below_percent)
            coefficient = rows[0][1] if rows else FULL
        kwh[coefficient] += from_series(peak)
    return kwh
