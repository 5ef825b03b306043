"""The variable network charge, and the system charge that a tariff may invoice inside it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from common.messages import Message, translatable
from tariffs.rating.bill import Window
from tariffs.rating.charges.above_base import at_usual_rates
from tariffs.rating.charges.shared.per_kwh import kwh_lines
from tariffs.rating.lines import Line, joined_clauses
from tariffs.rating.quantities.usage import ByZone, Quantity
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import ENERGY_UNITS

NETWORK_VARIABLE = Charge(
    "network_variable",
    translatable("Variable network charge"),
    order=40,
    meaning=translatable("Carrying the electricity to you. It grows with your use."),
    rate_units=ENERGY_UNITS,
    is_required=True,
    is_zoned=True,
)
SYSTEM = Charge(
    "system",
    translatable("System charge"),
    order=50,
    meaning=translatable("Your share in running the national grid."),
    rate_units=ENERGY_UNITS,
)


class CombinedSystemRate(Rule):
    title = translatable("System rate invoiced inside the variable network charge")
    kind: Literal["combined_system_rate"]

    def problems(self, offer: Offer) -> Iterator[Message]:
        summed = offer.group.rates_of(SYSTEM) + offer.group.rates_of(NETWORK_VARIABLE)
        if len({rate.unit for rate in summed}) > 1:
            yield Message("The system rate and the variable rate are invoiced as a sum, so they need one unit.")


def _needs(segment: Segment) -> list[Quantity]:
    return [Quantity.EXPORT] if segment.storage_rule else []


@settles(NETWORK_VARIABLE, SYSTEM, over=Scope.DAY, needs=_needs)
def network_variable(window: Window) -> list[Line]:
    [segment] = window.segments
    return network_lines(segment, at_usual_rates(window.bill, segment))


def network_lines(segment: Segment, kwh: ByZone) -> list[Line]:
    variable = kwh_lines(segment, NETWORK_VARIABLE, kwh)
    if not segment.offers_of(SYSTEM):
        return variable
    rule = segment.network_rule(CombinedSystemRate)
    if rule:
        return [_with_system_rate(line, segment, rule) for line in variable]
    return variable + kwh_lines(segment, SYSTEM, kwh)


def _with_system_rate(line: Line, segment: Segment, rule: CombinedSystemRate) -> Line:
    system = segment.rate(segment.main_offer, SYSTEM, line.zone)
    return replace(
        line,
        rate=line.rate + system.value,
        clause=joined_clauses([line.clause, system.clause, rule.clause]),
        explanation=Message(
            "network rate %(network)s + system rate %(system)s", network=line.rate, system=system.value
        ),
        sources=[*line.sources, system],
    )
