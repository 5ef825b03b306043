"""Bonuses for a day of wrong voltage, and for energy that an outage kept from the customer."""

from decimal import Decimal
from functools import partial

from pydantic import Field

from common.messages import Message, Refusal, translatable
from common.validation import Figure, PositiveFigure
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.charges.energy import ENERGY
from tariffs.rating.charges.one_offs import BONUS
from tariffs.rating.one_off.occasion import Occasion, PlaceFacts, rule_for, zone_for
from tariffs.rating.one_off.ure_price import ure_price
from tariffs.rating.pricing import Priced
from tariffs.rating.rules import SupplyBonuses
from tariffs.rating.vocabulary import Service, Unit, Zone


class _EnergyFacts(PlaceFacts):
    zone: Zone | None = Field(None, title=translatable("zone, if the group has several"))


class VoltageFacts(_EnergyFacts):
    kwh: Figure = Field(title=translatable("energy delivered that day (kWh)"))
    deviation_percent: PositiveFigure = Field(le=100, title=translatable("deviation beyond the limits, percent"))
    hours: Figure | None = Field(None, le=25, title=translatable("hours of wrong voltage"))


class OutageFacts(_EnergyFacts):
    kwh: PositiveFigure = Field(title=translatable("undelivered energy (kWh)"))
    voltage_kv: PositiveFigure = Field(title=translatable("voltage (kV)"))


def _rule_and_price(facts: _EnergyFacts, occasion: Occasion) -> tuple[SupplyBonuses, Decimal]:
    """Return the tariff's rule for bonuses, and the price of one kWh that it uses."""
    segment = occasion.segment(facts)
    rule = rule_for(segment, SupplyBonuses)
    price = ure_price(rule, occasion)
    if price is not None:
        return rule, price.scaleb(-3)
    sale = segment.offers.get(Service.SALE)
    if not sale:
        raise Refusal("Clause %(clause)s needs a price of energy, and the tariff gives none.", clause=rule.clause)
    return rule, segment.rate(sale, ENERGY, zone_for(segment, facts.zone)).per_kilo


def price_voltage(facts: VoltageFacts, occasion: Occasion) -> Priced:
    rule, price = _rule_and_price(facts, occasion)
    line = partial(occasion.line, charge=BONUS, clause=rule.clause)
    if facts.deviation_percent > rule.deviation_percent:
        energy = line(quantity=rounded(facts.kwh), unit=Unit.KWH, rate=-price, explanation=Message("the day's energy"))
        hours = line(
            quantity=facts.needed("hours"),
            unit=Unit.HOUR,
            rate=-rule.per_hour,
            explanation=Message("hours of wrong voltage"),
        )
        return occasion.priced([energy, hours])
    explanation = Message(
        "(%(deviation)s%% / %(limit)s%%)² × %(price)s zł/kWh",
        deviation=facts.deviation_percent,
        limit=rule.deviation_percent,
        price=price,
    )
    rate = trimmed(rounded((facts.deviation_percent / rule.deviation_percent) ** 2 * price, 12))
    return occasion.priced([line(quantity=rounded(facts.kwh), unit=Unit.KWH, rate=-rate, explanation=explanation)])


def price_outage(facts: OutageFacts, occasion: Occasion) -> Priced:
    rule, price = _rule_and_price(facts, occasion)
    multiplier = rule.low_voltage_multiplier if facts.voltage_kv <= 1 else rule.high_voltage_multiplier
    line = partial(occasion.line, charge=BONUS, clause=rule.clause, quantity=rounded(facts.kwh), unit=Unit.KWH)
    explanation = Message("%(multiplier)s × rate %(rate)s", multiplier=multiplier, rate=price)
    return occasion.priced([line(rate=-multiplier * price, explanation=explanation)])
