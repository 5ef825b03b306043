"""A bill run: every contract of a utility, each in a transaction of its own."""

import logging
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Count, Q, QuerySet

from billing.accounts.models import Contract, Customer
from billing.invoices import foresight
from billing.invoices.drafts import Hold, billed_together, due_invoices
from billing.invoices.issuing import issue
from billing.invoices.models import BillRun, Invoice, InvoicePdf, RunItem
from billing.metering import checks
from decisions.audit import events
from decisions.audit.context import Source, recorded_as
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period
from decisions.locks import locked
from decisions.models import Event, User, Utility
from tariffs.catalogue import Catalogue

logger = logging.getLogger(__name__)


def contracts_to_bill(utility: Utility, to_date: date) -> QuerySet[Contract]:
    return Contract.objects.filter(customer__utility=utility, start_date__lte=to_date)


@transaction.atomic
def create_run(utility: Utility, to_date: date, today: date, user: User | None = None, is_dry: bool = False) -> BillRun:
    """It also gives the utility's failed PDFs another try."""
    run = BillRun.objects.create(utility=utility, to_date=to_date, issue_date=today, started_by=user, is_dry=is_dry)
    contract_ids = contracts_to_bill(utility, to_date).values_list("pk", flat=True)
    RunItem.objects.bulk_create((RunItem(run=run, contract_id=pk) for pk in contract_ids), batch_size=5000)
    if is_dry:
        return run
    InvoicePdf.objects.filter(invoice__utility=utility, sha256="").exclude(error="").update(error="")
    what = Message("Bill run %(number)s started, for periods that end by %(day)s.", number=run.pk, day=to_date)
    events.log(Event.Kind.RUN, what, [utility.pk], history_user_id=run.started_by_id)
    return run


def bill_some(run: BillRun, limit: int) -> int:
    """Bills up to `limit` of the contracts that no other worker has in hand, and says how many."""
    catalogue = Catalogue()
    for done in range(limit):
        with transaction.atomic():
            item = run.items.select_for_update(skip_locked=True).filter(status=RunItem.Status.PENDING).first()
            if item is None:
                return done
            hold = _bill_contract(run, item, catalogue)
            item.status = RunItem.Status.HELD if hold else RunItem.Status.DONE
            if hold:
                item.held_from, item.held_to = hold.period.first, hold.period.last
                item.reasons = [reason.to_json() for reason in hold.reasons]
            item.save()
    return limit


def _bill_contract(run: BillRun, item: RunItem, catalogue: Catalogue) -> Hold | None:
    """It also bills the contracts that share this one's invoices; their own turns then find nothing due."""
    contract_id = item.contract_id
    try:
        with transaction.atomic(), recorded_as(user_id=run.started_by_id, source=Source.TASK):
            contract = Contract.objects.get(pk=contract_id)
            # A racing run waits here, and then finds these days billed.
            contract.customer = locked(Customer, contract.customer_id)
            contracts = list(billed_together(contract).select_for_update(no_key=True, of=["self"]))
            due = due_invoices(contracts, run.to_date, run.issue_date, catalogue)
            for each in contracts:
                hold = due.holds.get(each.pk)
                # A hold for another cause leaves that period's meter data unchecked.
                checks.record(
                    each, due.findings(each), hold.period.first - DAY if hold and not hold.findings else run.to_date
                )
            if run.is_dry:
                own = [draft for draft in due.drafts if draft.sections[0].contract.pk == contract_id]
                item.due = [foresight.as_json(draft) for draft in own]
            for draft in () if run.is_dry else due.drafts:
                issue(draft, run.issue_date, catalogue, run)
            return due.holds.get(contract_id)
    except (OperationalError, InterfaceError):
        raise  # Not the contract's fault: it stays pending.
    except Exception as error:  # One contract must not stop the rest.
        logger.exception("Run %s could not bill contract %s.", run.pk, contract_id)
        reason = Message(
            "An unexpected error (%(error)s) stopped this contract. The log has details.", error=type(error).__name__
        )
        return Hold(Period(run.to_date, run.to_date), [reason])


@transaction.atomic
def bill_now(contract: Contract, to_date: date, today: date) -> list[Invoice]:
    """Outside a run, and refused where a run would hold the contract."""
    contract.customer, catalogue = locked(Customer, contract.customer_id), Catalogue()
    due = due_invoices(list(billed_together(contract)), to_date, today, catalogue)
    if hold := due.holds.get(contract.pk):
        raise Refusal.of(hold.reasons)
    return [issue(draft, today, catalogue) for draft in due.drafts]


@dataclass(frozen=True)
class Progress:
    contracts: int
    pending: int
    held: int
    invoices: int
    pdfs: int
    failed_pdfs: int
    awaiting_ksef: int

    @property
    def checked(self) -> int:
        return self.contracts - self.pending

    @property
    def is_finished(self) -> bool:
        return not self.pending and self.pdfs + self.failed_pdfs + self.awaiting_ksef == self.invoices


def progress(runs: Collection[BillRun]) -> Progress:
    # Items first: once none is pending, the count of invoices is final.
    items = RunItem.objects.filter(run__in=runs).aggregate(
        contracts=Count("pk"),
        pending=Count("pk", filter=Q(status=RunItem.Status.PENDING)),
        held=Count("pk", filter=Q(status=RunItem.Status.HELD)),
    )
    pdfs = InvoicePdf.objects.filter(invoice__run__in=runs).aggregate(
        invoices=Count("pk"),
        pdfs=Count("pk", filter=~Q(sha256="")),
        failed_pdfs=Count("pk", filter=~Q(error="")),
        awaiting_ksef=Count("pk", filter=Q(awaits_ksef=True)),
    )
    return Progress(**items, **pdfs)


def unfinished_runs() -> QuerySet[BillRun]:
    with_contracts = RunItem.objects.filter(status=RunItem.Status.PENDING).values("run")
    with_pdfs = InvoicePdf.objects.filter(sha256="", error="", awaits_ksef=False).values("invoice__run")
    return BillRun.objects.filter(Q(pk__in=with_contracts) | Q(pk__in=with_pdfs))
