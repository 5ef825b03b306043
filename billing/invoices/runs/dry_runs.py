"""What a dry run tells about the invoices that are due."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from statistics import median
from typing import Any

from billing.invoices.drafting.drafts import Draft
from billing.invoices.models import BillRun, Invoice, Section
from common.period import EARLIEST_DATE, Period
from tariffs.rating.arithmetic import grosze

FAR_FACTOR = 2
SMALLEST_DIFFERENCE = 50  # Złoty.
REMEMBERED = timedelta(days=366)


def usual_if_far(drafts: Sequence[Draft]) -> list[Decimal | None]:
    """Return, for each draft, its usual gross amount if it is far from that, and otherwise None.

    The usual amount is the draft's days times the median daily amount of its contracts' invoices in the year before.
    """
    since = min((draft.period.first for draft in drafts), default=EARLIEST_DATE) - REMEMBERED
    sections = Section.objects.filter(
        contract__in={each.contract.pk for draft in drafts for each in draft.sections},
        invoice__kind=Invoice.Kind.SETTLEMENT,
        last_date__gte=since,
    )
    earlier: dict[int, dict[int, Decimal]] = defaultdict(dict)
    columns = ("contract", "invoice", "invoice__gross", "invoice__first_date", "invoice__last_date")
    for contract_id, invoice_id, gross, first, last in sections.values_list(*columns):
        earlier[contract_id][invoice_id] = gross / Period(first, last).days
    return [
        _if_far(draft, {pk: rate for each in draft.sections for pk, rate in earlier[each.contract.pk].items()})
        for draft in drafts
    ]


def _if_far(draft: Draft, daily: Mapping[int, Decimal]) -> Decimal | None:
    if not daily or draft.is_forecast:
        return None
    usual = grosze(median(daily.values()) * draft.period.days)
    gross = draft.totals.gross
    is_near = usual / FAR_FACTOR <= gross <= usual * FAR_FACTOR or abs(gross - usual) < SMALLEST_DIFFERENCE
    return None if is_near else usual


def as_json(draft: Draft, usual: Decimal | None) -> dict[str, Any]:
    days = {"first": draft.period.first.isoformat(), "last": draft.period.last.isoformat()}
    return {**days, "gross": str(draft.totals.gross), "usual": None if usual is None else str(usual)}


def listed(run: BillRun) -> list[dict[str, Any]]:
    """Return the invoices that a dry run would issue, with those that are far from the usual first."""
    items = run.items.exclude(due=[]).select_related("contract__customer", "contract__point")
    rows = [
        each | {"contract": item.contract, **{end: date.fromisoformat(each[end]) for end in ("first", "last")}}
        for item in items
        for each in item.due
    ]
    return sorted(rows, key=lambda row: row["usual"] is None)
