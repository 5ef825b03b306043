"""The fixed network charge and the other monthly fees, which accrue by day."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal

from decisions.core.messages import Message, Refusal, both
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.charges.capacity import pays_flat
from tariffs.rating.charges.merging import merged, same_price
from tariffs.rating.lines import Line, in_units_of, joined_clauses
from tariffs.rating.parts import Part
from tariffs.rating.rules import AgreedSurcharge, FixedSurcharge, MinimumPower
from tariffs.rating.supply import Supply
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import POWER_UNITS, Charge, Service, Unit, Voltage

MONTHLY = (Charge.TRADE, Charge.NETWORK_FIXED, Charge.TRANSITION, Charge.CAPACITY)
_POWER_IN = {Unit.KW_MONTH: Unit.KW, Unit.MW_MONTH: Unit.MW}
_LOW_VOLTAGE_KV = Decimal("0.4")


def monthly_charges(supply: Supply, parts: Sequence[Part]) -> list[Line]:
    """`parts` are the supply's, perhaps with another yearly use or power."""
    alike: dict[tuple[Service, Hashable, Decimal], list[Line]] = {}
    for charge in MONTHLY:
        for part in parts:
            for service, offer in part.offers_of(charge):
                if _is_due(part, offer, charge):
                    line = one_month(part, offer, charge)
                    alike.setdefault((service, same_price(line), line.quantity), []).append(line)
    return [
        for_months(merged(run), run[0].quantity, months)
        for (service, *_), run in alike.items()
        if (months := supply.months([line.period for line in run], service))
    ]


def _is_due(part: Part, offer: Offer, charge: Charge) -> bool:
    if charge is Charge.NETWORK_FIXED:
        return offer.group.metered or not part.terms.sirens or part.terms.hours is not None
    return charge is not Charge.CAPACITY or pays_flat(part, offer)


def one_month(part: Part, offer: Offer, charge: Charge = Charge.NETWORK_FIXED) -> Line:
    rate = part.rate(offer, charge)
    quantity, unit = Decimal(1), Unit.MONTH
    if rate.unit in POWER_UNITS:
        quantity, unit = in_units_of(rate, part.power_kw(), Unit.KW_MONTH, Unit.MW_MONTH)
    line = Line(
        charge=charge,
        period=part.period,
        quantity=quantity,
        unit=unit,
        rate=rate.value,
        vat_percent=part.vat_percent,
        clause=rate.clause,
        explanation=rate.why,
        sources=[rate],
    )
    return _with_surcharges(_with_floor(line, part, offer), part, offer) if charge is Charge.NETWORK_FIXED else line


def _with_floor(line: Line, part: Part, offer: Offer) -> Line:
    terms, rule = part.terms, offer.rule(MinimumPower)
    if not (rule and terms.meter_a and line.unit in _POWER_IN):
        return line
    kv = terms.voltage_kv or (None if offer.group.voltage in (Voltage.MEDIUM, Voltage.HIGH) else _LOW_VOLTAGE_KV)
    if kv is None:
        raise Refusal("Clause %(clause)s needs the supply voltage. Enter it in the contract.", clause=rule.clause)
    three_phase_kw = Decimal(3).sqrt() * kv * terms.meter_a * rule.percent / 100 * rule.power_factor
    floor_kw = rounded(three_phase_kw / 3 if terms.phases == 1 else three_phase_kw)
    if floor_kw <= part.power_kw():
        return line
    return replace(
        line,
        quantity=in_units_of(line.sources[0], floor_kw, Unit.KW_MONTH, Unit.MW_MONTH)[0],
        clause=joined_clauses([line.clause, rule.clause]),
        explanation=Message(
            "the lowest power: %(percent)s%% of %(amperes)s A at %(voltage)s kV, cos φ %(factor)s",
            percent=rule.percent,
            amperes=terms.meter_a,
            voltage=kv,
            factor=rule.power_factor,
        ),
    )


def _with_surcharges(line: Line, part: Part, offer: Offer) -> Line:
    found = [
        (rule.percent, rule.when.label, rule.clause)
        for rule in offer.rules(FixedSurcharge)
        if getattr(part.terms, rule.when)
    ]
    if agreed := part.terms.reliability_percent:
        if not (rule := offer.rule(AgreedSurcharge)):
            raise Refusal(
                "“%(tariff)s” does not allow an agreed surcharge. Remove it from the contract.",
                tariff=offer.tariff.name,
            )
        found.append((agreed, Message("higher reliability"), rule.clause))
    if not found:
        return line
    percents, causes, clauses = zip(*found, strict=True)
    percent = sum(percents, ZERO)
    explanation = Message("rate %(rate)s + %(percent)s%% (%(causes)s)", rate=line.rate, percent=percent, causes=causes)
    return replace(
        line,
        rate=trimmed(line.rate * (1 + percent / 100), 2),
        clause=joined_clauses([line.clause, *clauses]),
        explanation=both(line.explanation, explanation),
    )


def for_months(line: Line, each_month: Decimal, months: Decimal) -> Line:
    if line.unit is Unit.MONTH and months == each_month == line.quantity == 1:
        return line
    product = None
    if line.unit in _POWER_IN:
        product = Message(
            "%(power)s %(unit)s × %(months)s mo.",
            power=trimmed(each_month),
            unit=_POWER_IN[line.unit],
            months=trimmed(months),
        )
    return replace(line, quantity=trimmed(each_month * months), explanation=both(product, line.explanation))
