"""Connection to the network: a flat fee, the sum of standard elements, or a share of the outlay."""

from collections.abc import Mapping
from decimal import ROUND_HALF_DOWN, Decimal
from functools import partial

from pydantic import Field

from common.messages import Message, Refusal, translatable
from common.validation import Figure, PositiveFigure
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.charges.one_offs import CONNECTION, DISCOUNT
from tariffs.rating.lines import Line
from tariffs.rating.one_off.occasion import Facts, Occasion
from tariffs.rating.pricing import Priced
from tariffs.rating.rules import Connection, ConnectionLine, ConnectionOutlay, OutlayRow
from tariffs.rating.tariff import Fee, Tariff
from tariffs.rating.vocabulary import FeeKind, FeeUnit, Unit


class ConnectionFacts(Facts):
    connection_group: str = Field(title=translatable("connection group"))
    line: ConnectionLine = Field(title=translatable("line"))
    with_meter: bool = Field(False, title=translatable("with a meter"))
    length_m: Figure = Field(title=translatable("length (m)"))
    power_kw: PositiveFigure = Field(title=translatable("power (kW)"))
    discount_percent: Figure = Field(ZERO, title=translatable("discount, percent"))


class ElementFacts(Facts):
    quantities: Mapping[int, Figure] = {}  # By place in the tariff's list of elements: metres of a line, or a count.
    discount_percent: Figure = Field(ZERO, title=translatable("discount, percent"))


class OutlayFacts(Facts):
    connection_group: str = Field(title=translatable("connection group"))
    cost: PositiveFigure = Field(
        decimal_places=2, title=translatable("the outlay, net or gross as the tariff's prices are (zł)")
    )


def outlay_rows(tariff: Tariff) -> dict[str, tuple[ConnectionOutlay, OutlayRow]]:
    """Return the connection groups that pay a share of the outlay, each with its rule and row."""
    rules = [rule for rule in tariff.rules if isinstance(rule, ConnectionOutlay)]
    return {row.connection_group: (rule, row) for rule in rules for row in rule.table}


def price_outlay(facts: OutlayFacts, occasion: Occasion) -> Priced:
    rows = outlay_rows(occasion.tariff)
    if facts.connection_group not in rows:
        raise Refusal(
            "Connection group %(group)s does not pay a share of the outlay. These do: %(known)s.",
            group=facts.connection_group[:60],
            known=sorted(rows),
        )
    rule, row = rows[facts.connection_group]
    line = occasion.line(
        charge=CONNECTION,
        quantity=facts.cost,
        unit=Unit.ZLOTY,
        rate=row.percent / 100,
        clause=rule.clause,
        explanation=Message(
            "group %(group)s: %(percent)s%% of the outlay", group=row.connection_group, percent=row.percent
        ),
    )
    return occasion.priced([line])


def connection_rule(tariff: Tariff) -> Connection | None:
    return next((rule for rule in tariff.rules if isinstance(rule, Connection)), None)


def elements(tariff: Tariff) -> list[Fee]:
    return [fee for fee in tariff.fees if fee.kind is FeeKind.CONNECTION_ELEMENT]


def _whole_metres(length: Decimal) -> Decimal:
    return length.quantize(Decimal(1), ROUND_HALF_DOWN)


def price_connection(facts: ConnectionFacts, occasion: Occasion) -> Priced:
    rule = connection_rule(occasion.tariff)
    table = rule.table if rule else ()
    rows = [row for row in table if row.connection_group == facts.connection_group and row.line == facts.line]
    if not (rule and rows):
        raise Refusal(
            "No tariff in force on %(day)s has a flat fee for connection group %(group)s. There are: %(known)s.",
            day=occasion.day,
            group=facts.connection_group,
            known=sorted({row.connection_group for row in rule.table}) if rule else "—",
        )
    row = rows[0]
    line = partial(occasion.line, rule.outside_vat, charge=CONNECTION, clause=rule.clause)
    kind = Message("group %(group)s, %(line)s", group=row.connection_group, line=row.line.label)
    lines = [
        line(
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=row.fee_with_meter if facts.with_meter else row.fee,
            explanation=kind,
        )
    ]
    metres = _whole_metres(facts.length_m) - rule.included_m
    if metres > 0:
        explanation = Message("length above %(metres)s m", metres=rule.included_m)
        lines.append(line(quantity=metres, unit=Unit.METRE, rate=row.per_metre, explanation=explanation))
    lines.append(
        line(quantity=facts.power_kw, unit=Unit.KW, rate=row.per_kw, explanation=Message("extension of the network"))
    )
    return _discounted(lines, facts.discount_percent, occasion)


def price_elements(facts: ElementFacts, occasion: Occasion) -> Priced:
    lines = []
    for index, fee in enumerate(elements(occasion.tariff)):
        if given := facts.quantities.get(index):
            if fee.unit is FeeUnit.PER_KM:
                quantity = _whole_metres(given).scaleb(-3)
                unit = Unit.KM
            else:
                quantity = given
                unit = Unit.ITEM
            line = partial(occasion.line, fee.outside_vat, charge=CONNECTION, name=fee.name, clause=fee.clause)
            lines.append(line(quantity=quantity, unit=unit, rate=fee.value))
    if not lines:
        raise Refusal("Enter the quantity of at least one element.")
    return _discounted(lines, facts.discount_percent, occasion)


def _discounted(lines: list[Line], percent: Decimal, occasion: Occasion) -> Priced:
    rule = connection_rule(occasion.tariff)
    largest = rule.largest_discount_percent if rule else ZERO
    if percent > largest:
        raise Refusal("The discount is at most %(percent)s%%.", percent=largest)
    if rule and percent:
        total = sum((line.amount for line in lines), ZERO)
        line = partial(occasion.line, lines[0].vat_percent is None, charge=DISCOUNT, clause=rule.clause)
        why = Message("%(percent)s%% of the fee", percent=percent)
        lines = [*lines, line(quantity=total, unit=Unit.ZLOTY, rate=-percent / 100, explanation=why)]
    return occasion.priced(lines)
