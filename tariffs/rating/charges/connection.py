"""The flat fee for a connection to the network."""

from collections.abc import Sequence
from decimal import ROUND_HALF_DOWN, Decimal
from functools import partial

from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from decisions.core.validation import Day, Figure, PositiveFigure, Strict
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.lines import Line
from tariffs.rating.pricing import Priced
from tariffs.rating.rules import Connection, ConnectionLine
from tariffs.rating.supply import VatRate, vat_on
from tariffs.rating.tariff import Tariff
from tariffs.rating.vocabulary import Charge, Unit


class ConnectionFacts(Strict):
    date: Day
    connection_group: str
    line: ConnectionLine
    with_meter: bool = False
    length_m: Figure
    power_kw: PositiveFigure
    discount_percent: Figure = ZERO


def price_connection(facts: ConnectionFacts, tariffs: Sequence[Tariff], vat_rates: Sequence[VatRate]) -> Priced:
    found = [
        (tariff, rule, row)
        for tariff in tariffs
        if facts.date in tariff.validity
        for rule in tariff.rules
        if isinstance(rule, Connection)
        for row in rule.table
        if (row.connection_group, row.line) == (facts.connection_group, facts.line)
    ]
    if not found:
        raise Refusal(
            "No tariff in force on %(day)s has a flat fee for connection group %(group)s.",
            day=facts.date,
            group=facts.connection_group,
        )
    tariff, rule, row = found[0]
    if facts.discount_percent > rule.largest_discount_percent:
        raise Refusal("The discount is at most %(percent)s%%.", percent=rule.largest_discount_percent)
    line = partial(
        Line,
        charge=Charge.CONNECTION,
        period=Period(facts.date, facts.date),
        vat_percent=None if rule.outside_vat else vat_on(vat_rates, facts.date),
        clause=rule.clause,
    )
    fee = row.fee_with_meter if facts.with_meter else row.fee
    lines = [line(quantity=Decimal(1), unit=Unit.ITEM, rate=fee)]
    if (metres := facts.length_m.quantize(Decimal(1), ROUND_HALF_DOWN) - rule.included_m) > 0:
        explanation = Message("length above %(metres)s m", metres=rule.included_m)
        lines.append(line(quantity=metres, unit=Unit.METRE, rate=row.per_metre, explanation=explanation))
    lines.append(line(quantity=facts.power_kw, unit=Unit.KW, rate=row.per_kw))
    if facts.discount_percent:
        total = sum((each.amount for each in lines), ZERO)
        lines.append(line(charge=Charge.DISCOUNT, quantity=total, unit=Unit.ZLOTY, rate=-facts.discount_percent / 100))
    return Priced({}, lines, tariff.prices)
