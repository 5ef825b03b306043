"""What the due invoices of a contract, or of contracts that share invoices, would hold. Nothing here writes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from billing.accounts.models import Contract, Customer
from billing.invoices import forecasts
from billing.invoices.carried import Carried
from billing.invoices.models import Invoice, OneOff, Section
from billing.invoices.periods import billing_periods, due_periods
from billing.metering import checks
from billing.metering.models import Finding
from billing.metering.usage import Metered, metered
from decisions.core.messages import Message, Refusal
from decisions.core.period import Period, month_end
from tariffs import storage
from tariffs.catalogue import Catalogue
from tariffs.rating.charges.subscription import months_due
from tariffs.rating.lines import Credit, Totals, totals
from tariffs.rating.one_off.items import item_of
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.pricing import Priced, check_prices, price, with_joint_reactive
from tariffs.rating.supply import Supply
from tariffs.rating.usage import Registers
from tariffs.rating.vocabulary import Charge, Prices, Services


@dataclass(frozen=True)
class SectionDraft:
    contract: Contract
    supply: Supply
    metered: Metered
    priced: Priced


@dataclass
class Draft:
    customer: Customer
    prices: Prices
    sections: list[SectionDraft] = field(default_factory=list)
    one_offs: list[tuple[OneOff, Priced]] = field(default_factory=list)
    kept: list[Section] = field(default_factory=list)  # That a correction takes over as they are.
    is_forecast: bool = False
    made_at: datetime = field(default_factory=timezone.now)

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

    def findings(self, contract: Contract) -> list[Finding]:
        sections = [each for draft in self.drafts for each in draft.sections if each.contract == contract]
        found = [
            each for section in sections for each in checks.warnings(contract, section.supply.period, section.metered)
        ]
        return [*found, *(self.holds[contract.pk].findings if contract.pk in self.holds else ())]


def billed_together(contract: Contract) -> QuerySet[Contract]:
    together = Q(customer=contract.customer_id) if contract.customer.joint_invoice else Q(pk=contract.pk)
    return Contract.objects.filter(together).select_related("customer__utility", "point").prefetch_related("terms")


def due_invoices(contracts: Sequence[Contract], to_date: date, today: date, catalogue: Catalogue) -> Due:
    """Periods that end on one day share an invoice."""
    customer, holds, made_at = contracts[0].customer, {}, timezone.now()
    sections: dict[tuple[date, Prices, bool], list[SectionDraft]] = defaultdict(list)
    for contract in contracts:
        carried, period = Carried.of(contract), Period(min(contract.start_date, to_date), to_date)
        try:
            for period in due_periods(contract, [each.period for each in carried.past], to_date, today):
                whole = supply_of(contract, period, catalogue)
                if period.last > today and not whole.parts[-1].main_offer.group.metered:
                    break  # No reading would stop it from being billed ahead.
                shared = sections[period.last, check_prices(whole.parts), False]
                shared += settle(carried, whole, shared, catalogue)
            for period in _due_instalments(contract, min(to_date, month_end(today))):
                supply = supply_of(contract, period, catalogue)
                priced = forecasts.instalment(carried, supply)
                sections[period.last, priced.prices, True].append(
                    SectionDraft(contract, supply, Metered(Registers()), priced)
                )
        except Refusal as refusal:
            holds[contract.pk] = Hold(period, refusal.messages, checks.holding(contract, period, refusal))
    drafts = [
        with_joint_charges(Draft(customer, prices, each, is_forecast=is_forecast, made_at=made_at))
        for (_, prices, is_forecast), each in sorted(sections.items())
        if each
    ]
    if settlements := [draft for draft in drafts if not draft.is_forecast]:
        _add_one_offs(settlements, catalogue)
    return Due(drafts, holds)


def _due_instalments(contract: Contract, to_date: date) -> list[Period]:
    """Those of the period that is still running on that day."""
    if not contract.forecast_months or to_date not in contract.period:
        return []
    running = next(period for period in billing_periods(contract) if to_date in period)
    if running.last == to_date or contract.billed.filter(last_date__gte=running.first).exists():
        return []
    invoiced = [section.period for section in forecasts.standing(contract)]
    return [
        period
        for period in forecasts.instalment_periods(contract, running)
        if contract.first_day_here <= period.first and period.last <= to_date and not any(map(period.overlap, invoiced))
    ]


def settle(carried: Carried, whole: Supply, others: Sequence[SectionDraft], catalogue: Catalogue) -> list[SectionDraft]:
    own = [price_section(carried, supply, others, catalogue) for supply in whole.by_metering()]
    return [*own[:-1], replace(own[-1], priced=forecasts.deducted(carried.contract, whole.period, own[-1].priced))]


def with_joint_charges(draft: Draft) -> Draft:
    if draft.customer.joint_reactive:
        joint = with_joint_reactive([section.priced for section in draft.sections])
        draft.sections = [replace(each, priced=priced) for each, priced in zip(draft.sections, joint, strict=True)]
    return draft


def supply_of(contract: Contract, period: Period, catalogue: Catalogue) -> Supply:
    tariffs = {
        service: catalogue.tariffs(contract.provider_id(service)) for service in Services(contract.services).each
    }
    special = [row.as_value() for row in contract.special_rates.all()]
    return Supply(period, contract.terms_by_date(), tariffs, catalogue.national, contract.start_date, special)


def price_section(
    carried: Carried, supply: Supply, others: Sequence[SectionDraft], catalogue: Catalogue
) -> SectionDraft:
    contract, period = carried.contract, supply.period
    paying = [each.supply for each in others if any(line.charge is Charge.SUBSCRIPTION for line in each.priced.lines)]
    supply = replace(
        catalogue.with_market(supply, contract.customer.utility_id),
        earlier_kwh=carried.earlier_kwh(supply),
        opening=carried.opening(period),
        subscribed={month for each in paying for month in months_due(each, each.period)},
    )
    usage = metered(contract, supply, carried.invoiced_states(period))
    priced = price(supply, usage.usage)
    carried.add(period, priced)
    return SectionDraft(contract, supply, usage, priced)


def price_one_off(one_off: OneOff, catalogue: Catalogue) -> Priced:
    tariff = storage.read(one_off.tariff)
    in_force = catalogue.tariffs(one_off.tariff.decision.utility_id)
    return item_of(tariff, one_off.item).price(
        one_off.facts, Occasion(one_off.date, tariff, in_force, catalogue.national)
    )


def _add_one_offs(drafts: Sequence[Draft], catalogue: Catalogue) -> None:
    """Each goes on the first invoice that can take it. One that none can take, or that no longer prices, waits."""
    for one_off in drafts[0].customer.one_offs.filter(invoice=None).order_by("pk"):
        try:
            priced = price_one_off(one_off, catalogue)
        except Refusal:
            continue  # Its page in the admin says why.
        is_outside_vat = all(line.vat_percent is None for line in priced.lines)
        for draft in drafts:
            contract_ids = [None, *(section.contract.pk for section in draft.sections)]
            if one_off.contract_id in contract_ids and (is_outside_vat or priced.prices is draft.prices):
                draft.one_offs.append((one_off, priced))
                break
