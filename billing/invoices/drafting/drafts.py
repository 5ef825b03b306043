"""Lays the due periods of a contract, or of contracts that share invoices, out as invoices."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from billing.accounts import joint
from billing.accounts.models import Contract, Customer
from billing.invoices.drafting import forecasts, last_year, loading, marks, periods
from billing.invoices.drafting.facts import ContractFacts
from billing.invoices.drafting.one_off_prices import fits, price_for_invoice
from billing.invoices.drafting.pricer import PricedPeriod
from billing.invoices.drafting.replay import Replay
from billing.invoices.models import Invoice, OneOff, Section
from billing.metering import checks
from billing.metering.models import Finding
from common.messages import Message, Refusal
from common.period import Period, month_end
from common.web.queries import grouped
from tariffs.catalogue import Catalogue
from tariffs.rating.lines import NO_MONEY, Credit, Totals, totals
from tariffs.rating.pricing import Priced
from tariffs.rating.vocabulary import Prices


@dataclass
class Draft:
    customer: Customer
    prices: Prices
    sections: list[PricedPeriod] = field(default_factory=list)
    one_offs: list[tuple[OneOff, Priced]] = field(default_factory=list)
    kept: list[Section] = field(default_factory=list)  # That a correction takes over as they are.
    is_forecast: bool = False
    changed_from: date | None = None  # Facts of its customer's earlier invoices have changed from this day on.

    @property
    def kind(self) -> str:
        if self.is_forecast:
            return Invoice.Kind.FORECAST
        return Invoice.Kind.SETTLEMENT if self.sections else Invoice.Kind.ONE_OFF

    @property
    def period(self) -> Period:
        days = [day for each in self.sections for day in (each.period.first, each.period.last)]
        days = days or [one_off.date for one_off, _ in self.one_offs]
        return Period(min(days), max(days))

    @property
    def relies_until(self) -> date | None:
        """Facts of later days cannot change what it prices."""
        days = [*(each.relies_until for each in self.sections), *(one_off.date for one_off, _ in self.one_offs)]
        return max(days, default=None)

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

    contract: Contract
    period: Period
    reasons: Sequence[Message]
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class Due:
    drafts: list[Draft]
    holds: dict[int, Hold]  # By the contract's id.
    today: date

    def findings(self) -> list[Finding]:
        sections = [section for draft in self.drafts for section in draft.sections]
        found = [
            finding
            for section in sections
            if section.evidence
            for finding in checks.warnings(section.contract, section.evidence, self.today)
        ]
        return [*found, *(finding for hold in self.holds.values() for finding in hold.findings)]


class _InvoiceKey(NamedTuple):
    """Periods share an invoice where this is equal."""

    last_day: date
    prices: Prices
    is_forecast: bool
    contract_id: int  # 0 for a joint invoice.


def sharing_invoices(own: list[Contract], is_joint: bool) -> list[list[Contract]]:
    return [own] if is_joint else [[each] for each in own]


def billed_together(contract: Contract) -> QuerySet[Contract]:
    is_joint = joint.ever_joint(Customer.objects.filter(pk=contract.customer_id))
    together = Q(customer=contract.customer_id) if is_joint else Q(pk=contract.pk)
    return Contract.objects.filter(together).select_related("customer__utility", "point")


def due_invoices(groups: Sequence[Sequence[Contract]], to_date: date, today: date, catalogue: Catalogue) -> Due:
    """Return the invoices for periods that end by that day. A group holds the contracts that may share one."""
    contracts = [contract for group in groups for contract in group]
    customer_ids = {contract.customer_id for contract in contracts}
    changed = marks.changed_days(customer_ids)

    def days_to_price(facts: ContractFacts) -> Period | None:
        return loading.days_to_replay(facts, to_date) if facts.unbilled(to_date) else None

    known = loading.load(contracts, days_to_price, marks.with_flagged(changed, customer_ids), for_checks=True)
    last_year.read_ahead(known.values())
    due = Due([], {}, today)
    replay = Replay(catalogue)
    for group in groups:
        sections: dict[_InvoiceKey, list[PricedPeriod]] = defaultdict(list)
        for contract in group:
            hold = _add_sections(known[contract.pk], sections, replay, to_date, today)
            if hold:
                due.holds[contract.pk] = hold
        customer = group[0].customer
        for key in sorted(sections):
            draft = Draft(customer, key.prices, sections[key], is_forecast=key.is_forecast)
            draft.changed_from = changed.get(customer.pk)
            due.drafts.append(draft)
    _add_one_offs([draft for draft in due.drafts if not draft.is_forecast], catalogue)
    return due


def _add_sections(
    facts: ContractFacts, sections: Mapping[_InvoiceKey, list[PricedPeriod]], replay: Replay, to_date: date, today: date
) -> Hold | None:
    def add(section: PricedPeriod, is_forecast: bool) -> None:
        last = section.period.last
        alone = 0 if facts.joint.shares_invoice_on(last) else facts.contract.pk
        sections[_InvoiceKey(last, section.priced.prices, is_forecast, alone)].append(section)

    if not facts.days:
        return None
    period = facts.days
    try:
        for outcome in replay.outcomes(facts):
            period = outcome.period
            if outcome.invoice_id:
                continue
            if not _has_come(facts, period, today, replay.pricer.catalogue):
                break
            if isinstance(outcome.due, Refusal):
                raise outcome.due
            _check_balances_are_known(facts, replay)
            add(_with_last_years_use(facts, outcome.due), is_forecast=False)
        for period in forecasts.due_instalments(facts, min(to_date, month_end(today))):
            supply = facts.supply(period, replay.pricer.catalogue)
            add(forecasts.instalment(facts, supply, replay.past(facts)), is_forecast=True)
    except Refusal as refusal:
        return Hold(facts.contract, period, refusal.messages, checks.holding(facts.contract, period, refusal))
    return None


def _check_balances_are_known(facts: ContractFacts, replay: Replay) -> None:
    """A renewal opens on a prosumer's deposit or store, so it waits for the contracts that it renews."""
    for renewed in facts.renewals()[:-1]:
        if not any(terms.settlement for terms in renewed.terms.values()):
            continue
        for outcome in replay.outcomes(renewed):
            if isinstance(outcome.due, Refusal) and not outcome.invoice_id:
                raise Refusal(
                    "The deposit or store is not known until the earlier contract is billed for %(first)s – %(last)s.",
                    first=outcome.period.first,
                    last=outcome.period.last,
                )


def _with_last_years_use(facts: ContractFacts, due: PricedPeriod) -> PricedPeriod:
    notes = last_year.comparison(facts, due.supply.segments[-1], due.period, due.past)
    return replace(due, priced=replace(due.priced, notes=[*notes, *due.priced.notes])) if notes else due


def _has_come(facts: ContractFacts, period: Period, today: date, catalogue: Catalogue) -> bool:
    """A period that has not begun is never due, so a mistyped year cannot invoice the future."""
    if period.first > today or periods.awaits_reading(period, facts.contract, facts.timeline, today):
        return False
    # Without a meter, no missing reading would stop it from being billed ahead.
    return period.last <= today or facts.supply(period, catalogue).segments[-1].main_offer.group.metered


def _add_one_offs(drafts: Sequence[Draft], catalogue: Catalogue) -> None:
    """Put each waiting one-off item on the first invoice that can take it. Otherwise it goes on waiting."""
    by_customer = grouped(drafts, "customer")
    waiting = OneOff.objects.filter(customer__in=list(by_customer), invoice=None)
    for one_off in waiting.select_related("customer", "contract__point", "tariff__decision__utility").order_by("pk"):
        try:
            priced = price_for_invoice(one_off, catalogue)
        except Refusal:
            continue  # Its page in the admin says why.
        for draft in by_customer[one_off.customer]:
            contract_ids = [None, *(section.contract.pk for section in draft.sections)]
            if one_off.contract_id in contract_ids and fits(priced, draft.prices):
                draft.one_offs.append((one_off, priced))
                break
