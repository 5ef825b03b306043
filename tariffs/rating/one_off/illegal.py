"""Illegal consumption, and a fuse enlarged without consent."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import reduce
from math import prod

from pydantic import Field

from common.messages import Message, Refusal, both, located, translatable
from common.validation import PositiveFigure
from tariffs.rating.arithmetic import rounded
from tariffs.rating.charges.energy import ENERGY, energy_lines
from tariffs.rating.charges.excess_power import EXCESS_POWER, ExcessPower
from tariffs.rating.charges.levies import QUALITY
from tariffs.rating.charges.network_fixed import NETWORK_FIXED, fixed_for_one_month
from tariffs.rating.charges.network_variable import network_lines
from tariffs.rating.charges.shared.per_kwh import kwh_lines
from tariffs.rating.charges.shared.per_month import for_months
from tariffs.rating.lines import Line
from tariffs.rating.one_off.occasion import GroupFacts, Occasion, rule_for, zone_for
from tariffs.rating.one_off.ure_price import ure_price
from tariffs.rating.pricing import Priced
from tariffs.rating.quantities.usage import ByZone, total_of
from tariffs.rating.rules import FuseIncrease, IllegalConsumption, IllegalEntered, PricedByUre
from tariffs.rating.segments import Segment
from tariffs.rating.vocabulary import Term, Unit, Zone


class Offence(Term):
    NO_CONTRACT = "no_contract", translatable("no contract")
    BYPASS = "bypass", translatable("the meter was bypassed")
    TAMPERING = "tampering", translatable("the meter was tampered with")


class Metering(Term):
    DIRECT = "direct", translatable("direct")
    SEMI_INDIRECT = "semi_indirect", translatable("semi-indirect")
    INDIRECT = "indirect", translatable("indirect")


class IllegalFacts(GroupFacts):
    offence: Offence = Field(title=translatable("offence"))
    zone: Zone | None = Field(None, title=translatable("zone, if the group has several"))
    fuse_a: PositiveFigure | None = Field(None, title=translatable("fuse (A)"))
    metering: Metering = Field(Metering.DIRECT, title=translatable("metering"))
    meter_a: PositiveFigure | None = Field(None, title=translatable("meter's rated current (A)"))
    primary_a: PositiveFigure | None = Field(None, title=translatable("current transformer's primary (A)"))
    load_a: PositiveFigure | None = Field(None, title=translatable("sum of the loads' currents (A)"))
    voltage_kv: PositiveFigure | None = Field(None, le=1000, title=translatable("voltage (kV)"))
    years: int = Field(1, ge=1, le=100, title=translatable("proven years"))
    lower_kwh: PositiveFigure | None = Field(None, title=translatable("a lower quantity than the flat one (kWh)"))
    proven_kwh: PositiveFigure | None = Field(None, title=translatable("proven quantity (kWh)"))
    months: PositiveFigure = Field(Decimal(1), le=1200, title=translatable("months of the fixed charge"))


class EnteredFacts(GroupFacts):
    zone: Zone | None = Field(None, title=translatable("zone, if the group has several"))
    kwh: PositiveFigure = Field(title=translatable("energy (kWh)"))
    multiplier: PositiveFigure = Field(le=100, title=translatable("multiple of the rate"))
    months: PositiveFigure | None = Field(None, le=1200, title=translatable("months of the fixed charge"))


class FuseFacts(GroupFacts):
    found_power_kw: PositiveFigure = Field(title=translatable("power of the fuse that was found (kW)"))
    months: PositiveFigure = Field(le=1200, title=translatable("proven months"))


def price_illegal(facts: IllegalFacts, occasion: Occasion) -> Priced:
    segment = occasion.segment(facts, facts.power_kw, facts.phases)
    rule = rule_for(segment, IllegalConsumption)
    has_contract = facts.offence is not Offence.NO_CONTRACT
    if facts.proven_kwh:
        if facts.lower_kwh or facts.years > 1:
            raise Refusal("A proven quantity stands alone: leave the lower quantity and the years as they were.")
        kwh = facts.proven_kwh
        multiplier = rule.multiplier if has_contract else rule.proven_multiplier_without_contract
        how = Message("proven quantity")
        with_fixed = rule.with_fixed_charge or bool(segment.network_rule(ExcessPower))
    else:
        if facts.years > 1 and not rule.by_years:
            raise Refusal("Clause %(clause)s does not multiply the flat quantity by years.", clause=rule.clause)
        factors = _flat_factors(rule, facts)
        if facts.years > 1:
            factors.append((Decimal(facts.years), Message("years")))
        kwh = prod((value for value, _unit in factors), start=Decimal(1))
        how = reduce(_times, (Message("%(value)s %(unit)s", value=value, unit=unit) for value, unit in factors))
        if facts.lower_kwh:
            how = Message("lowered from %(flat)s", flat=how)
        if facts.lower_kwh and (facts.lower_kwh > kwh or not rule.may_be_lowered):
            raise Refusal("The flat quantity is %(kwh)s kWh, and the tariff does not allow this one instead.", kwh=kwh)
        kwh = facts.lower_kwh or kwh
        multiplier = rule.multiplier if has_contract else rule.multiplier_without_contract
        with_fixed = rule.with_fixed_charge
    priced = _priced(occasion, segment, facts.zone, kwh, facts.months if with_fixed else None, multiplier, rule)
    why = located(facts.offence.label, how)
    lines = [
        line if line.charge is NETWORK_FIXED else replace(line, explanation=both(why, line.explanation))
        for line in priced.lines
    ]
    return replace(priced, lines=lines)


def _times(left: Message, right: Message) -> Message:
    return Message("%(left)s × %(right)s", left=left, right=right)


def price_entered(facts: EnteredFacts, occasion: Occasion) -> Priced:
    segment = occasion.segment(facts, facts.power_kw, facts.phases)
    rule = rule_for(segment, IllegalEntered)
    return _priced(occasion, segment, facts.zone, facts.kwh, facts.months, facts.multiplier, rule)


def price_fuse_increase(facts: FuseFacts, occasion: Occasion) -> Priced:
    extra_kw = facts.found_power_kw - facts.needed("power_kw")
    if extra_kw <= 0:
        raise Refusal("The power that was found is not above the contracted power.")
    segment = occasion.segment(facts, extra_kw, facts.phases)
    rule = rule_for(segment, FuseIncrease)
    line = fixed_for_one_month(segment, segment.main_offer)
    line = replace(for_months(line, line.quantity, facts.months), charge=EXCESS_POWER)
    return occasion.priced(_multiplied([line], rule.multiplier, rule.clause))


def _priced(
    occasion: Occasion,
    segment: Segment,
    zone: Zone | None,
    kwh: Decimal,
    months: Decimal | None,
    multiplier: Decimal,
    rule: PricedByUre,
) -> Priced:
    by_zone = {zone_for(segment, zone): rounded(kwh)}
    lines = (
        _energy(occasion, segment, by_zone, rule)
        + network_lines(segment, by_zone)
        + kwh_lines(segment, QUALITY, by_zone)
    )
    if months:
        for _, offer in segment.offers_of(NETWORK_FIXED):
            fixed = fixed_for_one_month(segment, offer)
            lines.append(for_months(fixed, fixed.quantity, months))
    return Priced(by_zone, _multiplied(lines, multiplier, rule.clause), occasion.tariff.prices)


def _energy(occasion: Occasion, segment: Segment, kwh: ByZone, rule: PricedByUre) -> list[Line]:
    price = ure_price(rule, occasion)
    if price is None:
        return energy_lines(segment, kwh)
    line = occasion.line(
        charge=ENERGY,
        quantity=total_of(kwh).scaleb(-3),
        unit=Unit.MWH,
        rate=price,
        clause=rule.clause,
        explanation=Message("at URE's price of energy"),
    )
    return [line]


def _multiplied(lines: Sequence[Line], multiplier: Decimal, clause: str) -> list[Line]:
    return [
        replace(
            line,
            rate=multiplier * line.rate,
            clause=clause,
            explanation=both(
                line.explanation, Message("%(multiplier)s × rate %(rate)s", multiplier=multiplier, rate=line.rate)
            ),
        )
        for line in lines
    ]


def _flat_factors(rule: IllegalConsumption, facts: IllegalFacts) -> list[tuple[Decimal, object]]:
    """Return the factors whose product is the flat quantity, each with its unit."""
    if facts.offence is not Offence.TAMPERING:
        fuse_a = Decimal(facts.fuse_a or rule.default_fuse_a)
        return [(rule.kwh_per_fuse_ampere, "kWh"), (fuse_a, "A"), (facts.needed("phases"), Message("ph."))]
    if facts.metering is Metering.SEMI_INDIRECT:
        return [(rule.kwh_per_meter_ampere, "kWh"), (facts.needed("primary_a"), "A")]
    if facts.metering is Metering.INDIRECT:
        current = min(facts.needed("primary_a"), facts.load_a or facts.needed("primary_a"))
        voltage_kv = facts.needed("voltage_kv")
        return [(rule.kwh_per_meter_ampere, "kWh"), (rule.indirect_factor, ""), (voltage_kv, "kV"), (current, "A")]
    if facts.needed("phases") == 1:
        return [(rule.single_phase_kwh, "kWh")]
    meter_a = facts.needed("meter_a")
    if meter_a <= rule.small_meter_a:
        return [(rule.small_meter_kwh, "kWh")]
    return [(rule.kwh_per_meter_ampere, "kWh"), (meter_a, "A")]
