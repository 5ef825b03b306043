"""The one way from a supply and its usage to lines. Quotes and bill runs both come here."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from tariffs.rating.charges.capacity import capacity_per_kwh
from tariffs.rating.charges.excess_power import excess_power, unread_peak
from tariffs.rating.charges.excise import excise
from tariffs.rating.charges.market_energy import market_energy
from tariffs.rating.charges.monthly import monthly_charges
from tariffs.rating.charges.per_kwh import per_kwh
from tariffs.rating.charges.prosumers import Account, Deposit, new_deposits, settle_deposit, settle_store
from tariffs.rating.charges.reactive import ReactiveFigures, reactive_energy, reactive_figures, settles_with
from tariffs.rating.charges.subscription import subscription
from tariffs.rating.lines import Credit, Line, Totals, in_order, totals
from tariffs.rating.lots import Lot
from tariffs.rating.parts import Part
from tariffs.rating.quantities import Quantities
from tariffs.rating.supply import Supply, check_priced
from tariffs.rating.usage import ByZone, Registers, Usage
from tariffs.rating.vocabulary import Charge, Prices, Settlement

_NET_BILLING = (Settlement.NET_BILLING, Settlement.NET_BILLING_HOURLY)


@dataclass(frozen=True)
class Pending:
    """What is settled once a period, as its earlier pieces leave it to the next."""

    quantities: Sequence[Quantities] = ()
    reactive: ReactiveFigures | None = None
    deposit_from: date | None = None
    deposits: Sequence[Deposit] = ()
    lines: Sequence[Line] = ()  # That the deposit may pay for.


NOTHING_PENDING = Pending()


@dataclass(frozen=True)
class Priced:
    kwh: ByZone
    lines: Sequence[Line]
    prices: Prices
    notes: Sequence[Message] = ()
    credits: Sequence[Credit] = ()
    closing: Sequence[Lot] = ()
    reactive: ReactiveFigures | None = None
    pending: Pending = NOTHING_PENDING

    @property
    def totals(self) -> Totals:
        return totals(self.lines, self.prices)


def check_prices(parts: Sequence[Part]) -> Prices:
    """Refuses days that cannot be priced whatever the usage. Says whether the prices are net or gross."""
    for part in parts:
        for offer in part.offers.values():
            check_priced(offer, part.period.first, part.vat_percent)
        for rate in part.special:
            if not any(rate.zone in (None, *offer.zones) for _, offer in part.offers_of(rate.charge)):
                raise Refusal(
                    "The contract has a special rate for something that its group does not charge: %(what)s.",
                    what=[term.label for term in (rate.charge, rate.zone) if term],
                )
    kinds = {offer.tariff.prices for part in parts for offer in part.offers.values()}
    if len(kinds) > 1:
        raise Refusal("One tariff has net prices and another gross. They cannot share an invoice.")
    return kinds.pop()


def price(supply: Supply, usage: Usage, earlier: Pending = NOTHING_PENDING) -> Priced:
    """A whole period; or one of its pieces, with what the one before it left pending."""
    prices, following = check_prices(supply.parts), supply.next_part
    if len(pieces := supply.by_metering()) > 1:
        raise Refusal("The zones change on %(day)s. Price the days before it apart.", day=pieces[1].period.first)
    quantities, settlement = Quantities(supply.parts, usage), supply.parts[0].terms.settlement
    so_far = [*earlier.quantities, quantities]
    pending = Pending(so_far) if following else NOTHING_PENDING
    account = settle_store(supply, quantities) if settlement is Settlement.NET_METERING else Account(supply.opening)
    energy_lines = per_kwh(quantities, account.drawn_kwh)
    excise_lines, excise_notes = excise(quantities, account.drawn_kwh)
    reactive = reactive_figures(quantities, energy_lines)
    left_out = [*(() if following else unread_peak(so_far)), *_left_out(supply.parts[-1], usage, reactive)]
    if reactive:
        reactive = reactive.after(earlier.reactive)
        if following and reactive.inductive and settles_with(reactive.last, following):
            pending, reactive = replace(pending, reactive=reactive), None
    annual_kwh = None if supply.earlier_kwh is None else supply.earlier_kwh + sum(quantities.kwh().values())
    parts = supply.parts if annual_kwh is None else [part.with_use(annual_kwh) for part in supply.parts]
    lines = [
        *market_energy(quantities, supply.market),
        *energy_lines,
        *excise_lines,
        *monthly_charges(supply, parts),
        *capacity_per_kwh(quantities),
        *subscription(supply),
        *(() if following else excess_power(so_far)),
        *reactive_energy(reactive),
    ]
    if settlement in _NET_BILLING:
        first, payable = earlier.deposit_from or supply.period.first, [*earlier.lines, *lines]
        deposits = [*earlier.deposits, *new_deposits(supply, quantities)]
        if following and following.terms.settlement in _NET_BILLING:
            pending = replace(pending, deposit_from=first, deposits=deposits, lines=payable)
        else:
            account = settle_deposit(supply, Period(first, supply.period.last), deposits, payable, prices)
    notes = [*quantities.notes(), *left_out, *excise_notes, *account.notes]
    return Priced(quantities.kwh(), in_order(lines), prices, notes, account.credits, account.closing, reactive, pending)


def _left_out(last: Part, usage: Usage, reactive: ReactiveFigures | None) -> Iterator[Message]:
    """What a meter does not record is not charged, but never silently."""
    if isinstance(usage, Registers):
        exports = any(usage.export_kwh.values())
    else:
        exports = usage.export_kwh is not None and bool((usage.export_kwh > 0).any())
    if reactive and not (reactive.inductive or reactive.capacitive or reactive.excess is not None):
        yield Message("Reactive energy was not read, so it is not charged.")
    if exports and not last.terms.settlement:
        yield Message("Energy was exported, but the contract names no prosumer's settlement, so it is not credited.")


def with_joint_reactive(points: Sequence[Priced]) -> list[Priced]:
    """Points of one group and period settle reactive energy as one, on the first of them."""
    alike: dict[Hashable, list[tuple[int, ReactiveFigures]]] = {}
    for index, priced in enumerate(points):
        if priced.reactive:
            alike.setdefault(priced.reactive.basis, []).append((index, priced.reactive))
    settled = list(points)
    for (first, figures), *others in (members for members in alike.values() if len(members) > 1):
        joint = sum((each for _, each in others), figures)
        note = Message("Reactive energy is settled jointly for %(count)s points.", count=len(others) + 1)
        for index in (first, *(index for index, _ in others)):
            own = [line for line in points[index].lines if line.charge not in (Charge.REACTIVE, Charge.CAPACITIVE)]
            lines = [*own, *reactive_energy(joint if index == first else None)]
            settled[index] = replace(points[index], lines=lines, notes=[*points[index].notes, note])
    return settled


def zone_totals(supply: Supply, usage: Usage) -> ByZone:
    """Energy by zone, rounded once over the whole period under the terms of its last day. It needs no prices."""
    return Quantities([replace(supply.parts[-1], period=supply.period)], usage).kwh()
