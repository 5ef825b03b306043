"""The quality, OZE and cogeneration fees, which the distributor collects on every kWh."""

from dataclasses import replace

from common.messages import Message, translatable
from tariffs.rating.bill import Window
from tariffs.rating.charges.shared.per_kwh import kwh_lines
from tariffs.rating.circumstances import end_users_kwh
from tariffs.rating.lines import Line, joined_clauses
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import EndUsers
from tariffs.rating.vocabulary import ENERGY_UNITS, National, Service, Zone

QUALITY = Charge(
    "quality",
    translatable("Quality fee"),
    order=60,
    meaning=translatable("Keeping supply and demand in balance in the national grid."),
    rate_units=ENERGY_UNITS,
    national=[National.QUALITY_LOW, National.QUALITY_HIGH],
)
OZE = Charge(
    "oze",
    translatable("OZE fee"),
    order=70,
    meaning=translatable("Support for renewable sources, set by law."),
    rate_units=ENERGY_UNITS,
    national=[National.OZE],
)
COGENERATION = Charge(
    "cogeneration",
    translatable("Cogeneration fee"),
    order=80,
    meaning=translatable("Support for plants that make heat and electricity together, set by law."),
    rate_units=ENERGY_UNITS,
    national=[National.COGENERATION],
)


@settles(QUALITY, over=Scope.DAY)
def quality_fee(window: Window) -> list[Line]:
    [segment] = window.segments
    rule = segment.network_rule(EndUsers) if segment.terms.supplies_others else None
    if rule:
        return _on_end_users(window, rule, QUALITY)
    return kwh_lines(segment, QUALITY, window.bill.carried(segment))


@settles(OZE, COGENERATION, over=Scope.DAY)
def support_fees(window: Window) -> list[Line]:
    """Charge them on energy from a prosumer's store too."""
    [segment] = window.segments
    bill = window.bill
    rule = segment.network_rule(EndUsers) if segment.terms.supplies_others else None
    if rule and rule.with_support_fees:
        return _on_end_users(window, rule, OZE) + _on_end_users(window, rule, COGENERATION)
    kwh = bill.carried(segment) if segment.storage_rule else bill.energy.billed(segment, Service.DISTRIBUTION)
    return kwh_lines(segment, OZE, kwh) + kwh_lines(segment, COGENERATION, kwh)


def _on_end_users(window: Window, rule: EndUsers, charge: Charge) -> list[Line]:
    [segment] = window.segments
    kwh = end_users_kwh(window.bill.supply.circumstances, segment.period)
    explanation = Message("the end users' energy, as the customer stated it")
    return [
        replace(line, clause=joined_clauses([line.clause, rule.clause]), explanation=explanation)
        for line in kwh_lines(segment, charge, {Zone.ALL_DAY: kwh})
    ]
