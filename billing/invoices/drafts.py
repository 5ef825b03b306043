"""What the due invoices of a contract, or of contracts that share invoices, would hold. Nothing here writes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from billing.accounts.models import Contract, Customer
from billing.invoices import dossiers, forecasts
from billing.invoices.carried import Carried
from billing.invoices.dossiers import Dossier, Past
from billing.invoices.models import Invoice, OneOff, Section
from billing.invoices.periods import due_periods
from billing.metering import checks
from billing.metering.models import Finding
from billing.metering.usage import Metered, metered
from decisions.core.messages import Message, Refusal
from decisions.core.period import Period, month_end
from decisions.queries import grouped
from tariffs import storage
from tariffs.catalogue import Catalogue
from tariffs.rating.charges.subscription import months_due
from tariffs.rating.lines import NO_MONEY, Credit, Totals, totals
from tariffs.rating.one_off.items import item_of
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.pricing import NOTHING_PENDING, Priced, check_prices, price, with_joint_reactive
from tariffs.rating.quantities import Quantities
from tariffs.rating.supply import Supply
from tariffs.rating.usage import Registers
from tariffs.rating.vocabulary import Charge, Prices


@dataclass(frozen=True)
class SectionDraft:
    contract: Contract
    supply: Supply
    metered: Metered
    priced: Priced
    past: Sequence[Past] = ()  # Of the contract, with this section.


Sections = dict[tuple[date, Prices, bool], list[SectionDraft]]  # By last day, prices, and whether it is a forecast.


@dataclass
class Draft:
    customer: Customer
    prices: Prices
    sections: list[SectionDraft] = field(default_factory=list)
    one_offs: list[tuple[OneOff, Priced]] = field(default_factory=list)
    kept: list[Section] = field(default_factory=list)  # That a correction takes over as they are.
    is_forecast: bool = False

    @property
    def kind(self) -> str:
        if self.is_forecast:
            return Invoice.Kind.FORECAST
        return Invoice.Kind.SETTLEMENT if self.sections else Invoice.Kind.ONE_OFF

    @property
    def period(self) -> Period:
        days = [day for each in self.sections for day in (each.supply.period.first, each.supply.period.last)]
        days = days or [one_off.date for one_off, _ in self.one_offs]
        return Period(min(days), max(days))

    @property
    def totals(self) -> Totals:
        every = [*(section.priced for section in self.sections), *(priced for _, priced in self.one_offs)]
        kept: list[Any] = [line for section in self.kept for line in section.lines.all()]
        return totals([*(line for priced in every for line in priced.lines), *kept], self.prices)

    @property
    def credits(self) -> list[Credit]:
        return [credit for section in self.sections for credit in section.priced.credits]

    @property
    def credited(self) -> Decimal:
        return sum((each.amount for each in self.credits), NO_MONEY)


@dataclass(frozen=True)
class Hold:
    """Periods are billed in order, so the first that cannot be billed holds those after it."""

    period: Period
    reasons: Sequence[Message]
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class Due:
    drafts: list[Draft]
    holds: dict[int, Hold]  # By the contract's id.
    dossiers: dict[int, Dossier]
    today: date

    def findings(self) -> list[Finding]:
        found = [
            finding
            for draft in self.drafts
            for each in draft.sections
            for finding in checks.warnings(
                each.contract, each.supply.period, each.metered, self.dossiers[each.contract.pk].records, self.today
            )
        ]
        return [*found, *(finding for hold in self.holds.values() for finding in hold.findings)]


def sharing_invoices(customer: Customer, own: list[Contract]) -> list[list[Contract]]:
    return [own] if customer.joint_invoice else [[each] for each in own]


def billed_together(contract: Contract) -> QuerySet[Contract]:
    together = Q(customer=contract.customer_id) if contract.customer.joint_invoice else Q(pk=contract.pk)
    return Contract.objects.filter(together).select_related("customer__utility", "point")


def due_invoices(groups: Sequence[Sequence[Contract]], to_date: date, today: date, catalogue: Catalogue) -> Due:
    """Within a group of contracts, periods that end on one day share an invoice."""
    contracts = [contract for group in groups for contract in group]
    due = Due([], {}, dossiers.load(contracts, lambda dossier: dossier.unbilled(to_date), for_checks=True), today)
    for group in groups:
        sections: Sections = defaultdict(list)
        for contract in group:
            if hold := _add_sections(due.dossiers[contract.pk], sections, to_date, today, catalogue):
                due.holds[contract.pk] = hold
        due.drafts.extend(
            with_joint_charges(Draft(group[0].customer, prices, each, is_forecast=is_forecast))
            for (_, prices, is_forecast), each in sorted(sections.items())
            if each
        )
    _add_one_offs([draft for draft in due.drafts if not draft.is_forecast], catalogue)
    return due


def _add_sections(
    dossier: Dossier, sections: Sections, to_date: date, today: date, catalogue: Catalogue
) -> Hold | None:
    contract, carried = dossier.contract, Carried(dossier)
    period = Period(min(contract.start_date, to_date), to_date)
    try:
        for period in due_periods(contract, dossier.terms, dossier.billed, to_date, today):
            whole = dossier.supply(period, catalogue)
            if period.last > today and not whole.parts[-1].main_offer.group.metered:
                break  # No reading would stop it from being billed ahead.
            shared = sections[period.last, check_prices(whole.parts), False]
            shared += settle(carried, whole, shared, catalogue)
        for period in forecasts.due_instalments(dossier, min(to_date, month_end(today))):
            supply = dossier.supply(period, catalogue)
            priced = forecasts.instalment(carried, supply)
            sections[period.last, priced.prices, True].append(
                SectionDraft(contract, supply, Metered(Registers()), priced)
            )
    except Refusal as refusal:
        return Hold(period, refusal.messages, checks.holding(contract, period, refusal))
    return None


def settle(carried: Carried, whole: Supply, others: Sequence[SectionDraft], catalogue: Catalogue) -> list[SectionDraft]:
    own = price_period(carried, whole.by_metering(), others, catalogue)
    if not carried.dossier.forecasts:
        return own
    return [*own[:-1], replace(own[-1], priced=forecasts.deducted(carried.dossier, whole.period, own[-1].priced))]


def with_joint_charges(draft: Draft) -> Draft:
    if draft.customer.joint_reactive:
        joint = with_joint_reactive([section.priced for section in draft.sections])
        draft.sections = [replace(each, priced=priced) for each, priced in zip(draft.sections, joint, strict=True)]
    return draft


def measure(carried: Carried, supply: Supply) -> Metered:
    return metered(carried.contract, supply, carried.dossier.records, carried.invoiced_states(supply.period))


def price_period(
    carried: Carried,
    pieces: Sequence[Supply],
    others: Sequence[SectionDraft],
    catalogue: Catalogue,
    given: Mapping[Period, Metered] | None = None,
) -> list[SectionDraft]:
    """A section for each piece of one billing period: on what the meter says, unless its usage is given."""
    contract, pending, sections = carried.contract, NOTHING_PENDING, []
    paying = [each.supply for each in others if any(line.charge is Charge.SUBSCRIPTION for line in each.priced.lines)]
    usages = [(given or {}).get(each.period) or measure(carried, each) for each in pieces]
    for piece, usage, earlier_kwh in zip(pieces, usages, _rest_of_year(carried, pieces, usages), strict=True):
        supply = replace(
            piece,
            market=catalogue.market_for(piece, contract.customer.utility_id),
            earlier_kwh=earlier_kwh,
            opening=carried.opening(piece.period),
            subscribed={month for each in paying for month in months_due(each, each.period)},
            invoice_fee_is_paid=bool(paying),
        )
        priced = price(supply, usage.usage, pending)
        carried.add(piece.period, priced)
        sections.append(SectionDraft(contract, supply, usage, priced, tuple(carried.past)))
        pending = priced.pending
    return sections


def _rest_of_year(carried: Carried, pieces: Sequence[Supply], usages: Sequence[Metered]) -> list[Decimal | None]:
    """For each piece, all other use in the year that ends with the period."""
    before = carried.earlier_kwh(pieces[0].whole)
    if before is None or len(pieces) == 1:
        return [before] * len(pieces)
    own = [sum(Quantities(e.parts, each.usage).kwh().values()) for e, each in zip(pieces, usages, strict=True)]
    return [before + sum(own) - kwh for kwh in own]


def price_one_off(one_off: OneOff, catalogue: Catalogue) -> Priced:
    in_force = catalogue.tariffs(one_off.tariff.decision.utility_id)
    tariff = next((each for each in in_force if each.id == one_off.tariff_id), None) or storage.read(one_off.tariff)
    return item_of(tariff, one_off.item).price(
        one_off.facts, Occasion(one_off.date, tariff, in_force, catalogue.national)
    )


def _add_one_offs(drafts: Sequence[Draft], catalogue: Catalogue) -> None:
    """Each goes on the first invoice that can take it. One that none can take, or that no longer prices, waits."""
    by_customer = grouped(drafts, "customer")
    waiting = OneOff.objects.filter(customer__in=list(by_customer), invoice=None)
    for one_off in waiting.select_related("customer", "contract__point", "tariff__decision__utility").order_by("pk"):
        try:
            priced = price_one_off(one_off, catalogue)
        except Refusal:
            continue  # Its page in the admin says why.
        is_outside_vat = all(line.vat_percent is None for line in priced.lines)
        for draft in by_customer[one_off.customer]:
            contract_ids = [None, *(section.contract.pk for section in draft.sections)]
            if one_off.contract_id in contract_ids and (is_outside_vat or priced.prices is draft.prices):
                draft.one_offs.append((one_off, priced))
                break
