"""What a dry run tells about the invoices that are due."""

from datetime import date
from decimal import Decimal
from statistics import median
from typing import Any

from billing.invoices.drafts import Draft
from billing.invoices.models import BillRun, Invoice
from decisions.core.period import Period
from tariffs.rating.arithmetic import grosze

FAR_FACTOR = 2
SMALLEST_DIFFERENCE = 50  # Złoty.
INVOICES_REMEMBERED = 12


def usual_if_far(draft: Draft) -> Decimal | None:
    """What these contracts' earlier invoices would make it, day for day, if this is far from that."""
    contracts = [section.contract for section in draft.sections]
    earlier = Invoice.objects.filter(kind=Invoice.Kind.SETTLEMENT, sections__contract__in=contracts).distinct()
    rates = [each.gross / Period(each.first_date, each.last_date).days for each in earlier[:INVOICES_REMEMBERED]]
    if not rates:
        return None
    usual, gross = grosze(median(rates) * draft.period.days), draft.totals.gross
    is_near = usual / FAR_FACTOR <= gross <= usual * FAR_FACTOR or abs(gross - usual) < SMALLEST_DIFFERENCE
    return None if is_near else usual


def as_json(draft: Draft) -> dict[str, Any]:
    usual = usual_if_far(draft)
    days = {"first": draft.period.first.isoformat(), "last": draft.period.last.isoformat()}
    return {**days, "gross": str(draft.totals.gross), "usual": None if usual is None else str(usual)}


def listed(run: BillRun) -> list[dict[str, Any]]:
    """Those that are far from the usual come first."""
    items = run.items.exclude(due=[]).select_related("contract__customer", "contract__point")
    rows = [
        each | {"contract": item.contract, **{end: date.fromisoformat(each[end]) for end in ("first", "last")}}
        for item in items
        for each in item.due
    ]
    return sorted(rows, key=lambda row: row["usual"] is None)
