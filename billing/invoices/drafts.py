"""What the due invoices of a contract, or of contracts that share invoices, would hold. Nothing here writes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from django.db.models import Q, QuerySet

from billing.accounts.models import Contract, Customer
from billing.invoices.carried import Carried
from billing.invoices.models import OneOff
from billing.invoices.periods import due_periods
from billing.metering import checks
from billing.metering.models import Finding
from billing.metering.usage import Metered, metered
from decisions.core.messages import Message, Refusal
from decisions.core.period import Period
from tariffs import storage
from tariffs.catalogue import Catalogue
from tariffs.rating.charges.subscription import months_due
from tariffs.rating.lines import Credit, Totals, totals
from tariffs.rating.one_off.items import item_of
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.pricing import Priced, check_prices, price, with_joint_reactive
from tariffs.rating.supply import Supply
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

    @property
    def period(self) -> Period:
        days = [day for each in self.sections for day in (each.supply.period.first, each.supply.period.last)]
        days = days or [one_off.date for one_off, _ in self.one_offs]
        return Period(min(days), max(days))

    @property
    def totals(self) -> Totals:
        every = [*(section.priced for section in self.sections), *(priced for _, priced in self.one_offs)]
        return totals((line for priced in every for line in priced.lines), self.prices)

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
    customer, holds = contracts[0].customer, {}
    sections: dict[tuple[date, Prices], list[SectionDraft]] = defaultdict(list)
    for contract in contracts:
        carried, period = Carried.of(contract), Period(min(contract.start_date, to_date), to_date)
        try:
            for period in due_periods(contract, [each.period for each in carried.past], to_date, today):
                whole = supply_of(contract, period, catalogue)
                if period.last > today and not whole.parts[-1].main_offer.group.metered:
                    break  # No reading would stop it from being billed ahead.
                shared = sections[period.last, check_prices(whole.parts)]
                shared += [price_section(carried, supply, shared, catalogue) for supply in whole.by_metering()]
        except Refusal as refusal:
            holds[contract.pk] = Hold(period, refusal.messages, checks.holding(contract, period, refusal))
    drafts = [Draft(customer, prices, each) for (_, prices), each in sorted(sections.items()) if each]
    for draft in drafts if customer.joint_reactive else ():
        joint = with_joint_reactive([section.priced for section in draft.sections])
        draft.sections = [
            replace(section, priced=priced) for section, priced in zip(draft.sections, joint, strict=True)
        ]
    if drafts:
        _add_one_offs(drafts, catalogue)
    return Due(drafts, holds)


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
