"""Illegal consumption whose quantity cannot be proven, so that the tariff's flat quantities apply."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from pydantic import Field

from decisions.core.messages import Message, Refusal, located
from decisions.core.period import Period
from decisions.core.validation import Day, PositiveFigure, Strict
from tariffs.rating.arithmetic import rounded
from tariffs.rating.charges.fixed import one_month
from tariffs.rating.charges.per_kwh import PER_KWH_CHARGES, charge_lines
from tariffs.rating.pricing import Priced, check_prices
from tariffs.rating.rules import IllegalConsumption
from tariffs.rating.supply import Supply, Terms, VatRate
from tariffs.rating.tariff import Tariff
from tariffs.rating.vocabulary import Service, Zone


class IllegalFacts(Strict):
    date: Day
    group: str
    offence: Literal["no_contract", "bypass", "tampering"]
    phases: int | None = Field(None, ge=1, le=3)
    fuse_a: PositiveFigure | None = None
    metering: Literal["direct", "semi_indirect", "indirect"] = "direct"
    meter_a: PositiveFigure | None = None
    primary_a: PositiveFigure | None = None
    load_a: PositiveFigure | None = None
    voltage_kv: PositiveFigure | None = Field(None, le=1000)
    power_kw: PositiveFigure | None = None
    years: int = Field(1, ge=1, le=100)

    def needed(self, name: str) -> Decimal:
        if (value := getattr(self, name)) is None:
            raise Refusal.of([located(name, Message("A value is required."))])
        return Decimal(value)


def price_illegal(facts: IllegalFacts, tariffs: Sequence[Tariff], vat_rates: Sequence[VatRate]) -> Priced:
    terms = Terms(group=facts.group, power_kw=facts.power_kw, phases=1 if facts.phases == 1 else 3)
    supply = Supply(Period(facts.date, facts.date), {facts.date: terms}, dict.fromkeys(Service, tariffs), vat_rates)
    prices = check_prices(supply.parts)
    part = supply.parts[0]
    if not (rule := part.network_rule(IllegalConsumption)):
        raise Refusal(
            "“%(tariff)s” gives no flat quantities for illegal consumption.", tariff=part.main_offer.tariff.name
        )
    if part.main_offer.schedule:
        raise Refusal("A flat quantity has no zones. Choose the single-zone group that the customer could have.")
    if facts.years > 1 and not rule.by_years:
        raise Refusal("Clause %(clause)s does not multiply the flat quantity by years.", clause=rule.clause)
    kwh = {Zone.ALL_DAY: rounded(_flat_kwh(rule, facts) * facts.years)}
    lines = [
        line
        for charge in PER_KWH_CHARGES
        for _, offer in part.offers_of(charge)
        for line in charge_lines(part, offer, charge, kwh)
    ]
    if rule.with_fixed_charge:
        lines.append(one_month(part, part.main_offer))
    multiplier = rule.multiplier_without_contract if facts.offence == "no_contract" else rule.multiplier
    multiplied = [
        replace(
            line,
            rate=multiplier * line.rate,
            clause=rule.clause,
            explanation=Message("%(multiplier)s × rate %(rate)s", multiplier=multiplier, rate=line.rate),
        )
        for line in lines
    ]
    return Priced(kwh, multiplied, prices)


def _flat_kwh(rule: IllegalConsumption, facts: IllegalFacts) -> Decimal:
    if facts.offence != "tampering":
        return rule.kwh_per_fuse_ampere * (facts.fuse_a or rule.default_fuse_a) * facts.needed("phases")
    if facts.metering == "semi_indirect":
        return rule.kwh_per_meter_ampere * facts.needed("primary_a")
    if facts.metering == "indirect":
        current = min(facts.needed("primary_a"), facts.load_a or facts.needed("primary_a"))
        return rule.kwh_per_meter_ampere * rule.indirect_factor * facts.needed("voltage_kv") * current
    if facts.needed("phases") == 1:
        return rule.single_phase_kwh
    meter_a = facts.needed("meter_a")
    return rule.small_meter_kwh if meter_a <= rule.small_meter_a else rule.kwh_per_meter_ampere * meter_a
