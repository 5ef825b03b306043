"""A customer's invoices priced again from today's facts. Nothing here writes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from billing.accounts.models import Customer
from billing.invoices import dossiers, drafts
from billing.invoices.carried import Carried
from billing.invoices.dossiers import Dossier
from billing.invoices.drafts import Draft
from billing.invoices.models import BilledDays, Invoice
from decisions.core.messages import Message, Refusal
from decisions.core.period import EARLIEST_DATE, Period
from decisions.queries import grouped
from tariffs.catalogue import Catalogue
from tariffs.rating.pricing import check_prices


@dataclass(frozen=True)
class Recalculated:
    standing: Invoice  # The original, or its last correction.
    catalogue: Catalogue
    draft: Draft | None
    problem: Message | None = None

    @property
    def differs(self) -> bool:
        """In any line, or in what a prosumer's deposit pays and carries on."""
        if self.draft is None:
            return False
        sections = [each for each in self.standing.sections.all() if each.contract_id]
        before = [
            (line.charge, line.zone, line.quantity, line.rate, line.vat_percent)
            for each in sections
            for line in each.lines.all()
        ]
        after = [
            (line.charge, line.zone or "", line.quantity, line.rate, line.vat_percent)
            for each in self.draft.sections
            for line in each.priced.lines
        ]
        lots = [lot.model_dump(mode="json") for each in self.draft.sections for lot in each.priced.closing]
        return (
            _without_zeros(before) != _without_zeros(after)
            or self.draft.credited != self.standing.credited
            or lots != [lot for each in sections for lot in each.closing]
        )

    @property
    def before(self) -> Decimal:
        """To pay: gross, less what a prosumer's deposit pays."""
        return self.standing.standing_gross - self.standing.credited

    @property
    def after(self) -> Decimal | None:
        return self.draft.totals.gross - self.draft.credited if self.draft else None


def _without_zeros(lines: list[tuple]) -> list[tuple]:  # type: ignore[type-arg]
    return sorted((line for line in lines if line[2]), key=lambda line: line[:4])


def recalculate(customer: Customer, catalogue: Catalogue, since: date = EARLIEST_DATE) -> Iterator[Recalculated]:
    """In order, since each period opens on the state, deposit and yearly use that the one before leaves."""
    billed = BilledDays.objects.filter(section__invoice__customer=customer, section__invoice__last_date__gte=since)
    billed = billed.select_related("section__invoice", "contract__customer__utility", "contract__point")
    ordered = list(billed.order_by("section__invoice__last_date", "section__invoice", "section"))
    days = grouped(ordered, "contract_id")

    def days_to_price(dossier: Dossier) -> Period:
        own = days[dossier.contract.pk]
        return Period(min(row.first_date for row in own), max(row.last_date for row in own))

    known = dossiers.load([rows[0].contract for rows in days.values()], days_to_price)
    carried: dict[int, Carried] = {}
    for invoice, rows in groupby(ordered, lambda row: row.section.invoice):
        kept = [section for section in invoice.sections.prefetch_related("lines") if not section.contract_id]
        draft, own = Draft(customer, invoice.priced_as, kept=kept), list(rows)
        try:
            for _contract, pieces in groupby(own, lambda row: row.contract_id):
                first, *others = pieces
                dossier = known[first.contract_id]
                past = carried.setdefault(first.contract_id, Carried(dossier, first.first_date, reads_afresh=True))
                for period in _joined([first, *others]):
                    whole = dossier.supply(period, catalogue)
                    if check_prices(whole.parts) is not draft.prices:
                        raise Refusal("The prices have changed between net and gross. Correct the invoice to zero.")
                    draft.sections += drafts.settle(past, whole, draft.sections, catalogue)
        except Refusal as refusal:
            for row in own:
                carried.pop(row.contract_id, None)  # What follows builds on the invoice as it stands.
            yield Recalculated(invoice, catalogue, None, refusal.messages[0])
        else:
            yield Recalculated(invoice, catalogue, drafts.with_joint_charges(draft))


def _joined(rows: list[BilledDays]) -> list[Period]:
    """Pieces that a change of terms had cut apart are one period again."""
    own = [Period(row.first_date, row.last_date) for row in rows]
    whole = Period(min(own).first, max(own).last)
    return whole.without(whole.without(own))
