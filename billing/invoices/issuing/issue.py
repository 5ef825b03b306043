"""Turns drafts into numbered invoices, each with its ledger entry and its delivery."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from billing.accounts import parties
from billing.accounts.models import Customer, CustomerLogin
from billing.disclosures.paragraphs import Disclosures, Supplied
from billing.invoices.drafting import marks
from billing.invoices.drafting.drafts import Draft
from billing.invoices.issuing import sections, snapshots
from billing.invoices.issuing.numbering import take_numbers
from billing.invoices.models import BilledDays, BillRun, Delivery, Invoice, InvoicePdf
from billing.ledger import entries
from billing.ledger.models import Entry
from decisions.history import bulk
from tariffs.catalogue import Catalogue
from tariffs.rating.lines import NO_MONEY, Totals, VatRow

issued = Signal()  # With `invoices`, of one utility, in their transaction.


@dataclass(frozen=True)
class Correcting:
    standing: Invoice
    what: str
    reason: str


def _less(after: Totals, before: Totals) -> Totals:
    signed = [*((1, row) for row in after.rows), *((-1, row) for row in before.rows)]
    return Totals(
        [
            VatRow(
                percent,
                sum((sign * row.net for sign, row in signed if row.percent == percent), NO_MONEY),
                sum((sign * row.vat for sign, row in signed if row.percent == percent), NO_MONEY),
            )
            for percent in dict.fromkeys(row.percent for _, row in signed)
        ]
    )


def _figures(draft: Draft, correcting: Correcting | None) -> dict[str, Any]:
    """Return the invoice's fields that depend on whether it is a correction: its kind, buyer, dates and totals.

    A correction's sections show the whole invoice as it should be, but its totals are the difference.
    """
    customer = draft.customer
    totals = draft.totals
    credits = [snapshots.credit(each) for each in draft.credits]
    credited = draft.credited
    if correcting is None:
        own = {
            "kind": draft.kind,
            "buyer": parties.buyer(customer),
            "first_date": draft.period.first,
            "last_date": draft.period.last,
        }
    else:
        standing = correcting.standing
        is_buyers = correcting.what == Invoice.Correction.BUYER
        own = {
            "kind": Invoice.Kind.CORRECTION,
            "buyer": parties.buyer(customer) if is_buyers else standing.buyer,
            "first_date": standing.first_date,
            "last_date": standing.last_date,
            "corrects": standing.original,
            "previous": standing,
            "correction": correcting.what,
            "reason": correcting.reason,
        }
        totals = _less(totals, standing.standing_totals)
        if is_buyers:
            credits = standing.credits
            credited = NO_MONEY
        else:
            credited -= standing.credited
    sums = {"net": totals.net, "vat": totals.vat, "gross": totals.gross, "to_pay": totals.gross - credited}
    return own | sums | {"vat_rows": [snapshots.vat_row(row) for row in totals.rows], "credits": credits}


def issue(draft: Draft, issue_date: date, catalogue: Catalogue, correcting: Correcting | None = None) -> Invoice:
    [invoice] = issue_all([draft], issue_date, catalogue, correcting=correcting)
    return Invoice.objects.get(pk=invoice.pk)


@transaction.atomic
def issue_all(
    drafts: Sequence[Draft],
    issue_date: date,
    catalogue: Catalogue,
    run: BillRun | None = None,
    correcting: Correcting | None = None,
) -> list[Invoice]:
    """Issue drafts of one utility, whose customers the caller has locked.

    The number of queries does not depend on the number of drafts.
    """
    if not drafts:
        return []
    utility = drafts[0].customer.utility
    customer_ids = {draft.customer.pk for draft in drafts}
    balances = entries.balances_of(customer_ids)
    with_login = set(CustomerLogin.objects.filter(customer__in=customer_ids).values_list("customer", flat=True))
    due_date = issue_date + timedelta(days=utility.payment_days)
    contract_ids = {section.contract.pk for draft in drafts for section in draft.sections}
    disclosures = None if correcting else Disclosures(utility.pk, contract_ids, issue_date)
    invoices = []
    for draft in drafts:
        customer = draft.customer
        invoice = Invoice(
            utility_id=utility.pk,
            customer_id=customer.pk,
            run_id=run.pk if run else None,
            issue_date=issue_date,
            due_date=due_date,
            seller=parties.seller(customer),
            is_sample=utility.is_sample,
            is_final=not correcting
            and any(each.supply.period.last == each.contract.end_date for each in draft.sections),
            offers_sign_up=customer.pk not in with_login and not correcting,
            disclosures=disclosures.paragraphs(_supplied(draft)) if disclosures else [],
            prices=draft.prices,
            balance_before=balances[customer.pk],
            **_figures(draft, correcting),
        )
        balances[customer.pk] += invoice.to_pay
        invoices.append(invoice)
    bulk.give_ids(invoices)
    if correcting:
        BilledDays.objects.filter(section__invoice=correcting.standing).delete()
    # All that needs no number is written first, so that other workers wait for the counter as little as may be.
    with_drafts = list(zip(invoices, drafts, strict=True))
    sections.store(with_drafts, catalogue)
    series, first = take_numbers(utility, issue_date, len(invoices), is_correction=correcting is not None)
    for sequence, invoice in enumerate(invoices, start=first):
        invoice.series_id = series.pk
        invoice.sequence = sequence
        invoice.number = series.number(sequence)
    bulk.insert(invoices, utility.pk)
    entries.add_all([_entry(each) for each in invoices], utility.pk)
    bulk.insert([InvoicePdf(invoice_id=each.pk) for each in invoices])
    bulk.insert([Delivery(invoice_id=each.pk, status=_first_status(draft.customer)) for each, draft in with_drafts])
    sections.take_one_offs(with_drafts)
    horizons = [(draft.customer.pk, draft.relies_until, draft.changed_from) for draft in drafts if draft.relies_until]
    marks.note_issued(horizons, catalogue.as_of)
    issued.send(Invoice, invoices=invoices)
    return invoices


def _supplied(draft: Draft) -> list[Supplied]:
    return [Supplied(section.contract, section.supply.segments[-1]) for section in draft.sections]


def _first_status(customer: Customer) -> str:
    is_mailed = customer.takes_mail and not customer.utility.is_sample
    return Delivery.Status.TO_MAIL if is_mailed else Delivery.Status.TO_PRINT


def _entry(invoice: Invoice) -> Entry:
    settles = []
    if invoice.corrects_id:
        documents = [invoice.corrects_id, *invoice.original.corrections.values_list("pk", flat=True)]
        settles = list(Entry.objects.filter(invoice_id__in=documents).values_list("pk", flat=True))
    return Entry(
        customer_id=invoice.customer_id,
        kind=Entry.Kind.CORRECTION if invoice.corrects_id else Entry.Kind.INVOICE,
        date=invoice.issue_date,
        due_date=invoice.due_date,
        amount=invoice.to_pay,
        balance=invoice.balance_after,
        reference=invoice.number,
        invoice_id=invoice.pk,
        buyer_has_nip=bool(invoice.buyer.get("nip")),
        settles=settles,
        note=invoice.reason,
    )
