"""A bill run's contracts are billed in batches: one transaction, and a fixed number of queries, for each."""

import logging
from collections.abc import Sequence

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Q

from billing.accounts.joint import ever_joint
from billing.accounts.models import Contract, Customer
from billing.invoices.drafting.drafts import Hold, due_invoices, sharing_invoices
from billing.invoices.issuing.issue import issue_all
from billing.invoices.models import BillRun, RunItem
from billing.invoices.runs import dry_runs
from billing.metering import checks
from common.messages import Message
from common.period import DAY, Period
from common.web.queries import grouped
from decisions.history.context import Source, recorded_as
from tariffs.catalogue import Catalogue

logger = logging.getLogger(__name__)


def bill_batch(run: BillRun, size: int) -> int:
    """Bill up to `size` of the run's items, and return how many.

    Return 0 only if every pending item is locked by another worker, or none is left.
    """
    # Waiting with many locks in hand could deadlock with an import, so only a batch of one waits.
    done = _attempt(run, size, waits=False)
    while done == 0:
        done = _attempt(run, 1, waits=True)
    return done or 0


@transaction.atomic
def _attempt(run: BillRun, size: int, waits: bool) -> int | None:
    """Bill the pending items whose contracts can be locked, and return how many. Return None if none is pending."""
    pending = run.items.filter(status=RunItem.Status.PENDING).select_for_update(skip_locked=True)
    items = list(pending[:size])
    if not items:
        return None
    groups = locked_groups(run, [item.contract_id for item in items], waits)
    taken = {contract.pk for group in groups for contract in group}
    items = [item for item in items if item.contract_id in taken]
    with recorded_as(user_id=run.started_by_id, source=Source.TASK, reason=f"#{run.pk}"):
        _bill(run, groups, {item.contract_id: item for item in items}, Catalogue.for_billing())
    plain = {item.pk for item in items if not (item.reasons or item.due)}
    RunItem.objects.filter(pk__in=plain).update(status=RunItem.Status.DONE)
    others = [item for item in items if item.pk not in plain]
    RunItem.objects.bulk_update(others, ["status", "held_from", "held_to", "reasons", "due"])
    return len(items)


def locked_groups(run: BillRun, contract_ids: Sequence[int], waits: bool) -> list[list[Contract]]:
    """Lock the contracts, and return them in groups that share invoices.

    A racing run finds them locked, and later finds their days billed.
    """
    lock = {"no_key": True, "of": ["self"], "skip_locked": not waits}
    owners = Contract.objects.filter(pk__in=contract_ids).values("customer")
    customers = {each.pk: each for each in Customer.objects.filter(pk__in=owners).order_by().select_for_update(**lock)}  # type: ignore[arg-type]
    joint = ever_joint(Customer.objects.filter(pk__in=customers))
    wanted = Contract.objects.filter(Q(pk__in=contract_ids) | Q(customer__in=joint), customer__in=list(customers))
    contracts = list(wanted.select_related("point").select_for_update(**lock))  # type: ignore[arg-type]
    busy = set(wanted.exclude(pk__in=[each.pk for each in contracts]).values_list("customer", flat=True))
    groups: list[list[Contract]] = []
    for customer_id, own in grouped(contracts, "customer_id").items():
        customer = customers[customer_id]
        customer.utility = run.utility
        for contract in own:
            contract.customer = customer
        if customer_id not in busy:
            groups += sharing_invoices(own, customer_id in joint)
    return sorted(groups, key=lambda group: group[0].pk)


def _bill(run: BillRun, groups: Sequence[list[Contract]], items: dict[int, RunItem], catalogue: Catalogue) -> None:
    """Bill the groups, and mark their items as done or held.

    After an unexpected error each half is tried alone, so that one contract does not stop the rest.
    """
    try:
        with transaction.atomic():
            holds = _bill_together(run, groups, items, catalogue)
    except (OperationalError, InterfaceError):
        raise  # Not a contract's fault: they stay pending.
    except Exception as error:
        if len(groups) > 1:
            for half in (groups[: len(groups) // 2], groups[len(groups) // 2 :]):
                _bill(run, half, items, catalogue)
            return
        logger.exception("Run %s could not bill contract %s.", run.pk, groups[0][0].pk)
        reason = Message(
            "An unexpected error (%(error)s) stopped this contract. The log has details.", error=type(error).__name__
        )
        holds = {contract.pk: Hold(contract, Period(run.to_date, run.to_date), [reason]) for contract in groups[0]}
    own_items = [items[contract.pk] for group in groups for contract in group if contract.pk in items]
    for item in own_items:
        item.status = RunItem.Status.DONE
        if hold := holds.get(item.contract_id):
            item.status = RunItem.Status.HELD
            item.held_from = hold.period.first
            item.held_to = hold.period.last
            item.reasons = [reason.to_json() for reason in hold.reasons]


def _bill_together(
    run: BillRun, groups: Sequence[list[Contract]], items: dict[int, RunItem], catalogue: Catalogue
) -> dict[int, Hold]:
    due = due_invoices(groups, run.to_date, run.issue_date, catalogue)
    checked = {}
    for group in groups:
        for contract in group:
            hold = due.holds.get(contract.pk)
            # A hold for another cause leaves that period's meter data unchecked.
            checked[contract.pk] = hold.period.first - DAY if hold and not hold.findings else run.to_date
    checks.record(due.findings(), checked)
    if not run.is_dry:
        issue_all(due.drafts, run.issue_date, catalogue, run)
        return due.holds
    for draft, usual in zip(due.drafts, dry_runs.usual_if_far(due.drafts), strict=True):
        if item := items.get(draft.sections[0].contract.pk):
            item.due.append(dry_runs.as_json(draft, usual))
    return due.holds
