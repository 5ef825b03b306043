"""A bill run over every contract of a utility: its start, its steps and its progress."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import groupby

from django.db import transaction
from django.db.models import Count, Q, QuerySet

from billing.accounts.joint import ever_joint
from billing.accounts.models import Contract, Customer
from billing.invoices.drafting.drafts import billed_together, due_invoices, sharing_invoices
from billing.invoices.issuing.issue import issue
from billing.invoices.models import BillRun, Invoice, InvoicePdf, RunItem
from billing.invoices.runs.batches import bill_batch
from common.messages import Message, Refusal
from common.web.locks import locked
from decisions.audit import events
from decisions.history import bulk
from decisions.models import Event, User, Utility
from tariffs.catalogue import Catalogue

CONTRACTS_A_BATCH = 200


def contracts_to_bill(utility: Utility, to_date: date) -> QuerySet[Contract]:
    return Contract.objects.filter(customer__utility=utility, start_date__lte=to_date)


def in_batches(utility: Utility, to_date: date) -> Iterator[list[list[Contract]]]:
    """Yield batches of contracts, in groups that share invoices. Nothing is locked, so use them only for reading."""
    contracts = contracts_to_bill(utility, to_date).select_related("customer__utility", "point")
    joint = ever_joint(utility.customers.all())
    groups: list[list[Contract]] = []
    for customer, own in groupby(contracts.order_by("customer_id", "pk").iterator(), lambda each: each.customer):
        groups += sharing_invoices(list(own), customer.pk in joint)
        if len(groups) >= CONTRACTS_A_BATCH:
            yield groups
            groups = []
    yield groups


@transaction.atomic
def create_run(utility: Utility, to_date: date, today: date, user: User | None = None, **kind: bool) -> BillRun:
    """Create a run with an item for each contract. `kind` is `is_dry` or `is_scheduled`.

    A real run also gives the utility's failed PDFs another try.
    """
    run = BillRun.objects.create(utility=utility, to_date=to_date, issue_date=today, started_by=user, **kind)
    contract_ids = contracts_to_bill(utility, to_date).values_list("pk", flat=True)
    rows = ((run.pk, pk, RunItem.Status.PENDING, (), ()) for pk in list(contract_ids))
    bulk.copy_rows(RunItem, ("run_id", "contract_id", "status", "reasons", "due"), rows)
    if run.is_dry:
        return run
    InvoicePdf.objects.filter(invoice__utility=utility, sha256="").exclude(error="").update(error="", attempts=0)
    what = Message("Bill run %(number)s started, for periods that end by %(day)s.", number=run.pk, day=to_date)
    events.log(Event.Kind.RUN, what, [utility.pk], history_user_id=run.started_by_id)
    return run


def bill_some(run: BillRun, limit: int, batch: int = CONTRACTS_A_BATCH) -> int:
    """Bill up to `limit` of the contracts that no other worker has locked, and return how many."""
    done = 0
    while done < limit:
        count = bill_batch(run, min(batch, limit - done))
        if not count:
            break
        done += count
    return done


@transaction.atomic
def bill_now(contract: Contract, to_date: date, today: date) -> list[Invoice]:
    """Issue the contract's due invoices outside a run. Raise a `Refusal` where a run would hold the contract."""
    contract.customer = locked(Customer, contract.customer_id)
    catalogue = Catalogue.for_billing()
    due = due_invoices([list(billed_together(contract))], to_date, today, catalogue)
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
    counts = list(map(_counts, runs))
    sums = {name: sum(each[name] for each in counts) for name in ("contracts", "pending", "held", "invoices")}
    unmade = InvoicePdf.objects.filter(sha256="", invoice__run__in=runs).aggregate(
        all=Count("pk"),
        failed_pdfs=Count("pk", filter=~Q(error="")),
        awaiting_ksef=Count("pk", filter=Q(awaits_ksef=True)),
    )
    made = max(sums["invoices"] - unmade["all"], 0)
    return Progress(pdfs=made, failed_pdfs=unmade["failed_pdfs"], awaiting_ksef=unmade["awaiting_ksef"], **sums)


def _counts(run: BillRun) -> dict[str, int]:
    """Count the run's items and invoices.

    Once no item is pending the counts cannot change, so they are stored: counting a large run is slow.
    """
    if run.outcome:
        return dict(run.outcome)
    counts = run.items.aggregate(
        contracts=Count("pk"),
        pending=Count("pk", filter=Q(status=RunItem.Status.PENDING)),
        held=Count("pk", filter=Q(status=RunItem.Status.HELD)),
    )
    counts["invoices"] = run.invoices.count()  # After the items, so that it is final if they are.
    if not counts["pending"]:
        run.outcome = counts
        BillRun.objects.filter(pk=run.pk).update(outcome=counts)
    return counts


def unfinished_runs() -> QuerySet[BillRun]:
    return BillRun.objects.filter(pk__in=RunItem.objects.filter(status=RunItem.Status.PENDING).values("run"))
