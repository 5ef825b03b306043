"""The one way from a supply and its usage to lines. Quotes, bill runs, corrections and `verify` all come here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from common.messages import Message, Refusal
from tariffs.rating.bill import NO_OPENING, Bill, Opening, Window
from tariffs.rating.charges.energy import MarketPrices
from tariffs.rating.eligibility import check_network_terms
from tariffs.rating.lines import Credit, Line, Totals, in_order, one_line_per_price, totals
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.prosumers.deposit import settle_deposit
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import ByZone, Usage
from tariffs.rating.registry import SETTLERS, Charge, Scope, Settler
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply, check_priced
from tariffs.rating.vocabulary import Prices, Service


@dataclass(frozen=True)
class Priced:
    kwh: ByZone
    lines: Sequence[Line]
    prices: Prices
    notes: Sequence[Message] = ()
    credits: Sequence[Credit] = ()
    closing: Sequence[ExportBalance] = ()

    @property
    def totals(self) -> Totals:
        return totals(self.lines, self.prices)


def price(supply: Supply, usage: Usage, opening: Opening = NO_OPENING, other_points: Sequence[Bill] = ()) -> Priced:
    """Price a whole billing period. `other_points` are the same customer's, where they are billed jointly."""
    prices = check_prices(supply.segments)
    bill = Bill(supply, usage, opening)
    kwh = bill.energy.total()
    lines, charge_notes = settle(SETTLERS, Window(bill, bill.segments, other_points))

    def payable(segments: Sequence[Segment]) -> Decimal:
        settlers = [each for each in SETTLERS if each.charges[0].is_paid_by_deposit]
        return totals(settle(settlers, Window(bill, segments))[0], prices).gross

    deposit = settle_deposit(bill, payable)
    notes = [
        *bill.energy.notes(),
        *bill.notes,
        *charge_notes,
        *_uncredited_export(bill),
        *bill.store.notes,
        *deposit.notes,
    ]
    return Priced(kwh, lines, prices, notes, deposit.credits, [*bill.store.closing, *deposit.closing])


def settle(settlers: Iterable[Settler], window: Window) -> tuple[list[Line], list[Message]]:
    """Call each function over what it is settled over. Return the lines in an invoice's order, and the notes."""
    lines: list[Line] = []
    notes: list[Message] = []
    in_steps: set[Charge] = set()
    for settler in settlers:
        windows = _windows(settler.scope, window)
        if len(windows) > 1:
            in_steps.update(settler.charges)
        for each in windows:
            for made in settler.settle(each):
                if isinstance(made, Line):
                    lines.append(made)
                elif made not in notes:
                    notes.append(made)
    if in_steps:
        joined = one_line_per_price(line for line in lines if line.charge in in_steps)
        lines = [*joined, *(line for line in lines if line.charge not in in_steps)]
    return in_order(lines), notes


def _windows(scope: Scope, window: Window) -> list[Window]:
    if scope is Scope.DAY and len(window.segments) > 1:
        return [Window(window.bill, [segment]) for segment in window.segments]
    if scope is Scope.MONTH:
        return window.months()
    if scope is Scope.POINTS or not window.other_points:
        return [window]
    return [Window(window.bill, window.segments)]


def _uncredited_export(bill: Bill) -> list[Message]:
    metered = [each for each in bill.segments if each.main_offer.group.metered]
    ordinary = [each for each in metered if not (each.terms.settlement or each.terms.storage)]
    if any(bill.usage.has_export(segment.period) for segment in ordinary):
        return [Message("Energy was exported, but the contract names no prosumer's settlement, so it is not credited.")]
    return []


def check_prices(segments: Sequence[Segment]) -> Prices:
    """Refuse days that cannot be priced whatever the usage. Return whether the prices are net or gross."""
    for segment in segments:
        for offer in segment.offers.values():
            check_priced(offer, segment.period.first, segment.vat_percent)
        if Service.DISTRIBUTION in segment.offers:
            check_network_terms(segment.main_offer, segment.terms)
        for rate in segment.special:
            if not any(rate.zone in (None, *offer.zones) for _, offer in segment.offers_of(rate.charge)):
                raise Refusal(
                    "The contract has a special rate for something that its group does not charge: %(what)s.",
                    what=[term.label for term in (rate.charge, rate.zone) if term],
                )
    kinds = {offer.tariff.prices for segment in segments for offer in segment.offers.values()}
    if len(kinds) > 1:
        raise Refusal("One tariff has net prices and another gross. They cannot share an invoice.")
    return kinds.pop()


def needs_market(supply: Supply) -> bool:
    return any(segment.terms.settlement or segment.seller_rule(MarketPrices) for segment in supply.segments)


def zone_totals(supply: Supply, usage: Usage) -> ByZone:
    """Return energy by zone, rounded once over the whole period under the terms of its last day. It needs no prices."""
    return Energy([supply.segments[-1].during(supply.period)], usage).total()
