"""The fixed network charge, with its lowest power and its surcharges."""

from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Literal

from pydantic import Field

from common.messages import Message, Refusal, both, translatable
from common.validation import Figure, PositiveFigure
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.bill import Bill, Window
from tariffs.rating.charges.shared.per_month import POWER_IN, monthly_lines, one_month
from tariffs.rating.lines import Line, in_units_of, joined_clauses
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import POWER_UNITS, RateUnit, Term, Unit, Voltage

NETWORK_FIXED = Charge(
    "network_fixed",
    translatable("Fixed network charge"),
    order=90,
    meaning=translatable("The upkeep of the network and your connection, whatever you use."),
    rate_units=[*POWER_UNITS, RateUnit.PER_MONTH],
    is_required=True,
)
_LOW_VOLTAGE_KV = Decimal("0.4")


class SurchargeCause(Term):
    SUMMATION = "summation", translatable("summation metering")
    POWER_REDUCED = "power_reduced", translatable("contracted power was reduced")


class FixedSurcharge(Rule):
    title = translatable("Surcharge on the fixed network rate")
    kind: Literal["fixed_surcharge"]
    when: SurchargeCause = Field(title=translatable("when"))
    percent: Figure = Field(title=translatable("percent"))

    @property
    def purpose(self) -> str:
        return self.when


class AgreedSurcharge(Rule):
    title = translatable("Agreed surcharge for higher reliability")
    kind: Literal["agreed_surcharge"]


class MinimumPower(Rule):
    title = translatable("Lowest power for the fixed network charge")
    kind: Literal["minimum_power"]
    percent: Figure = Field(le=100, title=translatable("percent of the meter's rated current"))
    power_factor: PositiveFigure = Field(le=1, title="cos φ")


@settles(NETWORK_FIXED, over=Scope.PERIOD)
def network_fixed(window: Window) -> list[Line]:
    return monthly_lines(window, NETWORK_FIXED, partial(_one_month_of, window.bill))


def _one_month_of(bill: Bill, segment: Segment, offer: Offer, _: Charge) -> Line | None:
    has_only_sirens = not offer.group.metered and segment.terms.sirens and segment.terms.hours is None
    if has_only_sirens:
        return None
    line = fixed_for_one_month(segment, offer)
    rule = segment.storage_rule
    if not rule:
        return line
    factor = bill.net_use.factor
    how = Message("%(quantity)s × K %(factor)s", quantity=line.quantity, factor=factor)
    return replace(
        line,
        quantity=trimmed(line.quantity * factor),
        clause=joined_clauses([line.clause, rule.clause]),
        explanation=both(line.explanation, how),
    )


def fixed_for_one_month(segment: Segment, offer: Offer) -> Line:
    line = one_month(segment, offer, NETWORK_FIXED)
    line = _with_floor(line, segment, offer)
    return _with_surcharges(line, segment, offer)


def _with_floor(line: Line, segment: Segment, offer: Offer) -> Line:
    terms = segment.terms
    rule = offer.rule(MinimumPower)
    if not (rule and terms.meter_a and line.unit in POWER_IN):
        return line
    kv = terms.voltage_kv or (None if offer.group.voltage in (Voltage.MEDIUM, Voltage.HIGH) else _LOW_VOLTAGE_KV)
    if kv is None:
        raise Refusal("Clause %(clause)s needs the supply voltage. Enter it in the contract.", clause=rule.clause)
    three_phase_kw = Decimal(3).sqrt() * kv * terms.meter_a * rule.percent / 100 * rule.power_factor
    floor_kw = rounded(three_phase_kw / 3 if terms.phases == 1 else three_phase_kw)
    if floor_kw <= segment.power_kw():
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


def _with_surcharges(line: Line, segment: Segment, offer: Offer) -> Line:
    found = [
        (rule.percent, rule.when.label, rule.clause)
        for rule in offer.rules(FixedSurcharge)
        if getattr(segment.terms, rule.when)
    ]
    if agreed := segment.terms.reliability_percent:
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
