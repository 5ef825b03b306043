"""Keeps the list of invoices to correct: prices marked customers' invoices again, and flags those that differ."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Max

from billing.accounts.models import Customer
from billing.invoices.corrections.recalculation import Recalculated, recalculate_from
from billing.invoices.drafting import marks
from billing.invoices.issuing import snapshots
from billing.invoices.models import BilledDays, Discrepancy, ReviewMark, Section
from common.period import EARLIEST_DATE, LATEST_DATE
from common.web import clock
from common.web.locks import locked
from tariffs.catalogue import Catalogue


@transaction.atomic
def review(customer_id: int, only_changed: bool = False) -> list[Recalculated]:
    """Bring the customer's flags up to date, and return the invoices that differ or cannot be priced."""
    catalogue = Catalogue.for_billing()
    locked(Customer, customer_id)
    changed = {customer_id: EARLIEST_DATE}
    if only_changed:
        changed = marks.with_flagged(marks.changed_days([customer_id]), [customer_id])
    every = recalculate_from(changed, catalogue)
    found = [each for each in every if each.needs_attention]
    _flag(customer_id, found)
    _remember(every)
    marks.note_reviewed(customer_id, _relies_until(customer_id), catalogue.as_of)
    return found


def _flag(customer_id: int, found: Sequence[Recalculated]) -> None:
    flags = Discrepancy.objects.filter(invoice__customer=customer_id)
    flags.exclude(invoice__in=[each.standing.original for each in found]).delete()
    for each in found:
        flag = flags.filter(invoice=each.standing.original).first() or Discrepancy(invoice=each.standing.original)
        if flag.pk and flag.after != each.after:  # Staff agreed to another amount.
            flag.reason = ""
            flag.requested_by = None
        flag.before = each.before
        flag.after = each.after
        flag.problem = each.problem.to_json() if each.problem else None
        flag.save()


def _remember(every: Sequence[Recalculated]) -> None:
    """Store what each period now relies on and leaves, so that the next run need not price it again."""
    drafts = {each.standing.pk: each.draft for each in every}
    changed = []
    for row in BilledDays.objects.filter(section__invoice__in=list(drafts)).select_related("section"):
        draft = drafts[row.section.invoice_id]
        due = next((each for each in (draft.sections if draft else ()) if each.contract.pk == row.contract_id), None)
        relies_until = due.relies_until if due else LATEST_DATE
        closing = snapshots.closing(due.priced.closing) if due else None
        if closing == row.section.closing:
            closing = None
        if (relies_until, closing) != (row.relies_until, row.closing):
            row.relies_until = relies_until
            row.closing = closing
            changed.append(row)
    BilledDays.objects.bulk_update(changed, ["relies_until", "closing"])


def _relies_until(customer_id: int) -> date:
    sections = Section.objects.filter(invoice__customer=customer_id)
    days = sections.aggregate(Max("last_date"), Max("billed__relies_until"))
    return max(filter(None, days.values()), default=EARLIEST_DATE)


def review_some(limit: int, after: int = 0) -> int | None:
    """Review marked customers whose ids are above `after`. Return the last id reviewed if more are left, else None."""
    started = clock.settled_until()
    search = ReviewMark.objects.first()
    marked = marks.changed_since(search.searched_at if search else None)
    ids = sorted(pk for pk in marked if pk > after)
    for customer_id in ids[:limit]:
        review(customer_id, only_changed=True)
    if len(ids) == len(marked) <= limit:
        ReviewMark.objects.update_or_create(pk=1, defaults={"searched_at": started})
    return ids[limit - 1] if len(ids) > limit else None
