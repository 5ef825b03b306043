"""The fixed network charge, which accrues by day."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from decisions.core.messages import Message
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.charges.merging import merged, same_price
from tariffs.rating.lines import Line, in_units_of, joined_clauses
from tariffs.rating.rules import FixedSurcharge
from tariffs.rating.supply import Part
from tariffs.rating.tariff import Offer
from tariffs.rating.vocabulary import POWER_UNITS, Charge, Unit

_POWER_IN = {Unit.KW_MONTH: Unit.KW, Unit.MW_MONTH: Unit.MW}


def fixed_network(parts: Sequence[Part]) -> list[Line]:
    alike: dict[Hashable, list[tuple[Line, int]]] = {}
    for part in parts:
        only_sirens = not part.main_offer.group.metered and part.terms.sirens and part.terms.hours is None
        for _, offer in [] if only_sirens else part.offers_of(Charge.NETWORK_FIXED):
            line = one_month(part, offer)
            alike.setdefault((same_price(line), line.quantity), []).append((line, offer.tariff.month_places))
    return [_accrued([line for line, _ in run], places=run[-1][1]) for run in alike.values()]


def one_month(part: Part, offer: Offer) -> Line:
    rate = part.rate(offer, Charge.NETWORK_FIXED)
    quantity, unit = Decimal(1), Unit.MONTH
    if rate.unit in POWER_UNITS:
        quantity, unit = in_units_of(rate, part.power_kw(), Unit.KW_MONTH, Unit.MW_MONTH)
    surcharges = [rule for rule in offer.rules(FixedSurcharge) if getattr(part.terms, rule.when)]
    percent = sum((rule.percent for rule in surcharges), ZERO)
    explanation = Message(
        "rate %(rate)s + %(percent)s%% (%(causes)s)",
        rate=rate.value,
        percent=percent,
        causes=[rule.when.label for rule in surcharges],
    )
    return Line(
        charge=Charge.NETWORK_FIXED,
        period=part.period,
        quantity=quantity,
        unit=unit,
        rate=trimmed(rate.value * (1 + percent / 100), 2) if surcharges else rate.value,
        vat_percent=part.vat_percent,
        clause=joined_clauses([rate.clause, *(rule.clause for rule in surcharges)]),
        explanation=explanation if surcharges else None,
        sources=[rate],
    )


def _accrued(monthly: list[Line], places: int) -> Line:
    months = trimmed(rounded(sum((line.period.months for line in monthly), Fraction()), places))
    first = monthly[0]
    explanation = first.explanation
    if first.unit in _POWER_IN:
        product = Message(
            "%(power)s %(unit)s × %(months)s mo.",
            power=trimmed(first.quantity),
            unit=_POWER_IN[first.unit],
            months=months,
        )
        explanation = Message("%(first)s; %(second)s", first=product, second=explanation) if explanation else product
    return replace(merged(monthly), quantity=trimmed(first.quantity * months), explanation=explanation)
