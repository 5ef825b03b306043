"""The list from which staff pick a one-off charge or bonus."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from common.messages import Message, Refusal
from common.validation import parse
from tariffs.rating import rules
from tariffs.rating.one_off import connection, fees, illegal, supply_bonuses
from tariffs.rating.one_off.occasion import Facts, Occasion
from tariffs.rating.pricing import Priced
from tariffs.rating.tariff import Tariff
from tariffs.rating.vocabulary import FeeKind


@dataclass(frozen=True)
class Item:
    key: str  # Within its tariff version, which is frozen.
    title: Message
    clause: str
    is_bonus: bool
    facts: type[Facts]
    pricer: Callable[[Any, Occasion], Priced]

    def price(self, facts: object, occasion: Occasion) -> Priced:
        return self.pricer(parse(self.facts, facts), occasion)


_BY_RULE: list[tuple[type[rules.Rule], str, Message, type[Facts], Callable[[Any, Occasion], Priced]]] = [
    (
        rules.Connection,
        "connection",
        Message("Connection, flat fee"),
        connection.ConnectionFacts,
        connection.price_connection,
    ),
    (
        rules.ConnectionOutlay,
        "outlay",
        Message("Connection, by the outlay"),
        connection.OutlayFacts,
        connection.price_outlay,
    ),
    (rules.IllegalConsumption, "illegal", Message("Illegal consumption"), illegal.IllegalFacts, illegal.price_illegal),
    (
        rules.IllegalEntered,
        "illegal_entered",
        Message("Illegal consumption"),
        illegal.EnteredFacts,
        illegal.price_entered,
    ),
    (
        rules.FuseIncrease,
        "fuse",
        Message("A fuse enlarged without consent"),
        illegal.FuseFacts,
        illegal.price_fuse_increase,
    ),
    (
        rules.SupplyBonuses,
        "voltage",
        Message("Wrong voltage"),
        supply_bonuses.VoltageFacts,
        supply_bonuses.price_voltage,
    ),
    (rules.SupplyBonuses, "outage", Message("An outage"), supply_bonuses.OutageFacts, supply_bonuses.price_outage),
]


def items_of(tariff: Tariff) -> dict[str, Item]:
    items = [
        Item(key, title, rule.clause, kind is rules.SupplyBonuses, facts, pricer)
        for kind, key, title, facts, pricer in _BY_RULE
        for rule in tariff.rules
        if isinstance(rule, kind)
    ]
    if elements := connection.elements(tariff):
        title = Message("Connection, by standard elements")
        items.append(
            Item(
                "elements",
                title,
                elements[0].clause.split()[0],
                False,
                connection.ElementFacts,
                connection.price_elements,
            )
        )
    items += [
        Item(
            f"fee-{index}",
            Message("%(text)s", text=fee.name),
            fee.clause,
            fee.kind is FeeKind.BONUS,
            fees.facts_for(fee),
            partial(fees.price_fee, fee),
        )
        for index, fee in enumerate(tariff.fees)
        if fee.kind is not FeeKind.CONNECTION_ELEMENT
    ]
    return {item.key: item for item in items}


def same_item(item: Item, tariff: Tariff, other: Tariff) -> Item | None:
    """Return one tariff's item as another has it. A fee goes by its name, since its place in the list may change."""
    if item.facts is connection.ElementFacts:  # Its facts name the elements by their places.
        own, others = ([(fee.name, fee.unit) for fee in connection.elements(each)] for each in (tariff, other))
        if own != others[: len(own)]:
            return None
    alike = [each for each in items_of(other).values() if (each.title, each.facts) == (item.title, item.facts)]
    return min(alike, key=lambda each: (each.clause != item.clause, each.key != item.key), default=None)


def item_of(tariff: Tariff, key: str) -> Item:
    item = items_of(tariff).get(key)
    if not item:
        raise Refusal("“%(tariff)s” has no such item: %(item)s.", tariff=tariff.name, item=key[:60])
    return item
