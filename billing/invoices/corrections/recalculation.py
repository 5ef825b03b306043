"""Customers' invoices beside what today's facts make due. Nothing here writes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from billing.accounts.models import Contract, Customer
from billing.invoices.corrections import invoiced_one_offs
from billing.invoices.drafting import forecasts, loading
from billing.invoices.drafting.drafts import Draft
from billing.invoices.drafting.facts import ContractFacts
from billing.invoices.drafting.replay import Outcome, Replay
from billing.invoices.models import Invoice
from common.messages import Message, Refusal
from common.period import EARLIEST_DATE, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.quantities.usage import ByZone

CUSTOMERS_A_BATCH = 200


@dataclass(frozen=True)
class Recalculated:
    standing: Invoice  # The original, or its last correction.
    catalogue: Catalogue
    draft: Draft | None
    problem: Message | None = None

    @cached_property
    def differs(self) -> bool:
        """Whether any charge, the energy, or a prosumer's balance differs. How they are laid out does not count."""
        if self.draft is None:
            return False
        if self.draft.one_offs:  # It has them only where their prices differ.
            return True
        issued = _Substance()
        kept = {section.pk for section in self.draft.kept}
        for section in self.standing.sections.all():
            if section.contract_id and section.pk not in kept:
                kwh = {zone: Decimal(value) for zone, value in section.kwh.items()}
                closing = [ExportBalance(**each) for each in section.closing]
                issued.add(section.contract_id, section.period, section.lines.all(), kwh, closing)
        due = _Substance()
        for each in self.draft.sections:
            due.add(each.contract.pk, each.period, each.priced.lines, each.priced.kwh, each.priced.closing)
        return issued.figures() != due.figures() or self.draft.credited != self.standing.credited

    @property
    def needs_attention(self) -> bool:
        return self.differs or self.problem is not None

    @property
    def before(self) -> Decimal:
        """To pay: gross, less what a prosumer's deposit pays."""
        return self.standing.standing_gross - self.standing.credited

    @property
    def after(self) -> Decimal | None:
        return self.draft.totals.gross - self.draft.credited if self.draft else None


class _Substance:
    """An invoice's figures, summed so that neither its sections nor the order of its lines matter."""

    def __init__(self) -> None:
        self._sums: dict[tuple[object, ...], Decimal] = defaultdict(Decimal)
        self._closing: dict[int, Iterable[ExportBalance]] = {}

    def add(
        self,
        contract_id: int,
        period: Period,
        lines: Iterable[Any],
        kwh: Mapping[Any, Decimal] | ByZone,
        closing: Iterable[ExportBalance],
    ) -> None:
        self._sums["days", contract_id] += period.days
        for zone, value in kwh.items():
            self._sums["kWh", contract_id, zone] += value
        for line in lines:
            self._sums["amount", line.charge, line.zone or "", line.vat_percent] += line.amount
        self._closing[contract_id] = closing

    def figures(self) -> dict[tuple[object, ...], Decimal]:
        sums = dict(self._sums)
        for contract_id, balances in self._closing.items():
            for balance in balances:
                key = ("left", contract_id, balance.zone)
                sums[key] = sums.get(key, ZERO) + balance.left
        return {key: value for key, value in sums.items() if value}


def recalculate(customer: Customer, catalogue: Catalogue) -> list[Recalculated]:
    """Price all of a customer's invoices again."""
    return recalculate_from({customer.pk: EARLIEST_DATE}, catalogue)


def recalculate_all(customers: Collection[int]) -> Iterator[list[Recalculated]]:
    """Price all of these customers' invoices again, and yield them in batches."""
    ids = sorted(customers)
    for start in range(0, len(ids), CUSTOMERS_A_BATCH):
        yield recalculate_from(dict.fromkeys(ids[start : start + CUSTOMERS_A_BATCH], EARLIEST_DATE), Catalogue())


def recalculate_from(changed: Mapping[int, date], catalogue: Catalogue) -> list[Recalculated]:
    """Price again the invoices that rest on changed days. `changed` gives the first, by the customer's id."""

    def days_to_price(facts: ContractFacts) -> Period | None:
        has_stale = facts.billed and facts.billed[-1].last >= facts.stale_from
        return loading.days_to_replay(facts, facts.billed[-1].last) if has_stale else None

    repriced = invoiced_one_offs.repriced(changed, catalogue)
    changed = dict(changed)
    for each in repriced.values():  # A correction prices the whole invoice.
        customer_id = each.standing.customer_id
        changed[customer_id] = min(changed[customer_id], each.standing.first_date)
    contracts = Contract.objects.filter(customer__in=list(changed), customer__anonymised_at=None)
    known = loading.load(list(contracts.select_related("customer__utility", "point")), days_to_price, changed)
    replay = Replay(catalogue)
    due: dict[int | None, list[Outcome]] = {pk: [] for pk in repriced}
    not_due: set[int] = set()  # Sections of forecasts.
    for facts in known.values():
        stale = {each.invoice_id for each in facts.issued if each.period.last >= facts.stale_from}
        for invoice_id in stale:
            due.setdefault(invoice_id, [])
        for outcome in replay.outcomes(facts):
            if outcome.invoice_id in stale:
                due[outcome.invoice_id].append(outcome)
        for section in forecasts.never_settled(facts):
            due.setdefault(section.invoice_id, [])
            not_due.add(section.pk)
    customers = {facts.contract.customer_id: facts.contract.customer for facts in known.values()}
    customers |= {each.standing.customer_id: each.standing.customer for each in repriced.values()}
    invoices = Invoice.objects.filter(pk__in=list(due)).select_related("corrects").prefetch_related("sections__lines")
    found = []
    for invoice in invoices.order_by("last_date", "pk"):
        draft = _without_periods(invoice, customers[invoice.customer_id], not_due, repriced.get(invoice.pk))
        found.append(_compared(invoice, draft, due[invoice.pk], catalogue))
    return found


def _without_periods(
    invoice: Invoice, customer: Customer, not_due: Collection[int], repriced: invoiced_one_offs.Repriced | None
) -> Draft:
    """Forecasts are kept as they were issued, and so are one-off items unless their prices have changed."""
    kept = [section for section in invoice.sections.all() if not section.point_id and section.pk not in not_due]
    if repriced is None:
        return Draft(customer, invoice.priced_as, kept=kept)
    kept = [section for section in kept if section.contract_id]
    return Draft(customer, invoice.priced_as, one_offs=repriced.one_offs, kept=kept)


def _compared(invoice: Invoice, draft: Draft, outcomes: list[Outcome], catalogue: Catalogue) -> Recalculated:
    for outcome in outcomes:
        if isinstance(outcome.due, Refusal):
            return Recalculated(invoice, catalogue, None, outcome.due.messages[0])
        if outcome.due.priced.prices is not draft.prices:
            problem = Message("The prices have changed between net and gross. Correct the invoice to zero.")
            return Recalculated(invoice, catalogue, None, problem)
        draft.sections.append(outcome.due)
    return Recalculated(invoice, catalogue, draft)
