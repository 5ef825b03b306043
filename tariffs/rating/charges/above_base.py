"""A cheaper variable network rate for one zone's energy above a base year's use, as in G12as."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from pydantic import Field

from common.messages import Message, Refusal, translatable
from common.period import Period
from tariffs.rating.arithmetic import ZERO, apportion, rounded
from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.shared.per_kwh import kwh_line
from tariffs.rating.lines import Line, joined_clauses, one_line_per_price
from tariffs.rating.quantities.usage import ByZone, total_of
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import ENERGY_UNITS, Term, Zone

ABOVE_BASE = Charge(
    "network_above_base",
    translatable("Variable network charge above the base"),
    order=45,
    meaning=translatable("A lower rate for what you use beyond your use before you joined this group."),
    rate_units=ENERGY_UNITS,
)


class BaseAgainst(Term):
    ZONE = "zone", translatable("that zone's energy")
    ALL = "all", translatable("all energy")


class BaseYear(Rule):
    title = translatable("A lower rate above the base year's use")
    kind: Literal["base_year"]
    zone: Zone = Field(title=translatable("zone with the lower rate"))
    against: BaseAgainst = Field(BaseAgainst.ZONE, title=translatable("the base is set against"))
    governs = (ABOVE_BASE,)

    def problems(self, offer: Offer) -> Iterator[Message]:
        if self.zone not in offer.zones:
            yield Message("The rule names the zone “%(zone)s”, which the group lacks.", zone=self.zone.label)
        if not offer.group.rates_of(ABOVE_BASE):
            yield Message("A rate is missing: %(what)s.", what=ABOVE_BASE.label)


def _rule(segment: Segment) -> BaseYear:
    return segment.main_offer.rules(BaseYear)[0]


def _above_base(bill: Bill) -> tuple[Decimal, dict[Period, Decimal]]:
    """Return the period's base, and each segment's share of the kWh above it."""
    segments = [segment for segment in bill.segments if segment.network_rule(BaseYear)]
    if not segments:
        return ZERO, {}
    base_kwh = bill.opening.base_kwh
    if base_kwh is None:
        raise Refusal("Group %(group)s needs the base year's use: give base_kwh.", group=segments[0].terms.group)
    base = rounded(base_kwh)
    sold = [bill.carried(segment) for segment in segments]
    in_zone = [kwh[_rule(segment).zone] for segment, kwh in zip(segments, sold, strict=True)]
    compared = map(total_of, sold) if _rule(segments[-1]).against is BaseAgainst.ALL else in_zone
    above = min(max(sum(compared, ZERO) - base, ZERO), sum(in_zone, ZERO))
    return base, {segment.period: kwh for segment, kwh in zip(segments, apportion(above, in_zone), strict=True)}


def at_usual_rates(bill: Bill, segment: Segment) -> ByZone:
    """Return the kWh that pay the ordinary variable network rates."""
    kwh = bill.carried(segment)
    rule = segment.network_rule(BaseYear)
    if not rule:
        return kwh
    _, above = _above_base(bill)
    return {**kwh, rule.zone: kwh[rule.zone] - above[segment.period]}


@settles(ABOVE_BASE, over=Scope.PERIOD)
def energy_above_base(window: Window) -> list[Line]:
    base, above = _above_base(window.bill)
    explanation = Message("above the base of %(kwh)s kWh", kwh=base) if above else None
    lines = []
    for segment in (each for each in window.segments if each.period in above):
        rule = _rule(segment)
        line = kwh_line(segment, segment.main_offer, ABOVE_BASE, rule.zone, above[segment.period])
        lines.append(replace(line, clause=joined_clauses([line.clause, rule.clause]), explanation=explanation))
    return one_line_per_price(lines)
