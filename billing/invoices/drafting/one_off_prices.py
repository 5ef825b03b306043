"""Prices a waiting one-off item under the tariff of its day, which may have replaced the one it was chosen from."""

from collections.abc import Sequence

from billing.invoices.models import OneOff
from common.messages import Refusal
from tariffs import storage
from tariffs.catalogue import Catalogue
from tariffs.rating.one_off.items import Item, item_of, same_item
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.pricing import Priced
from tariffs.rating.tariff import Tariff
from tariffs.rating.vocabulary import Prices


def price_one_off(one_off: OneOff, catalogue: Catalogue) -> Priced:
    in_force = catalogue.tariffs(one_off.tariff.decision.utility_id)
    tariff, item = _item_of_its_day(one_off, in_force)
    return item.price(one_off.facts, Occasion(one_off.date, tariff, in_force, catalogue.national))


def price_for_invoice(one_off: OneOff, catalogue: Catalogue) -> Priced:
    """Also give the item the tariff and the amount with which its invoice will store it."""
    priced = price_one_off(one_off, catalogue)
    tariff, item = _item_of_its_day(one_off, catalogue.tariffs(one_off.tariff.decision.utility_id))
    one_off.tariff = catalogue.versions.get(tariff.id, one_off.tariff)
    one_off.item = item.key
    one_off.gross = priced.totals.gross
    return priced


def fits(priced: Priced, prices: Prices) -> bool:
    """Say whether an item can stand on an invoice with net or gross prices. One outside VAT fits both."""
    return priced.prices is prices or all(line.vat_percent is None for line in priced.lines)


def _item_of_its_day(one_off: OneOff, in_force: Sequence[Tariff]) -> tuple[Tariff, Item]:
    of_the_day = [each for each in in_force if one_off.date in each.validity]
    for tariff in of_the_day:
        if tariff.id == one_off.tariff_id:
            return tariff, item_of(tariff, one_off.item)
    chosen = storage.read(one_off.tariff)
    item = item_of(chosen, one_off.item)
    successors = [each for each in of_the_day if _replaces(each, chosen)]
    for tariff in successors:
        if same := same_item(item, chosen, tariff):
            return tariff, same
    if successors:
        raise Refusal(
            "“%(tariff)s” now holds on %(day)s, and does not have this item as it was chosen. "
            "Delete it, and add it again.",
            tariff=successors[0].name,
            day=one_off.date,
        )
    return chosen, item


def _replaces(tariff: Tariff, chosen: Tariff) -> bool:
    shares_service = set(tariff.services.each) & set(chosen.services.each)
    return bool(shares_service and (tariff.name == chosen.name or tariff.offers.keys() & chosen.offers.keys()))
