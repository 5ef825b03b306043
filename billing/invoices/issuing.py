"""Turns a draft into a numbered invoice, with its ledger entry and its delivery."""

from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.dispatch import Signal
from django.utils import translation

from billing.accounts import parties
from billing.invoices import delivery, snapshots
from billing.invoices.drafts import Draft, SectionDraft
from billing.invoices.models import BilledDays, BillRun, Invoice, InvoicePdf, Line, OneOff, Section
from billing.invoices.numbering import take_number
from billing.ledger import entries
from billing.ledger.models import Entry
from decisions.audit import chain
from decisions.audit.context import recorded_as
from decisions.core.messages import Message
from decisions.display import say
from tariffs.catalogue import Catalogue
from tariffs.rating import lines
from tariffs.rating.lines import NO_MONEY, Totals, VatRow
from tariffs.rating.usage import Intervals

issued = Signal()  # With `invoice`, in its transaction.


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
    """A correction's sections show the whole invoice as it should be; its totals are the difference."""
    customer, totals = draft.customer, draft.totals
    credits, credited = [snapshots.credit(each) for each in draft.credits], sum(each.amount for each in draft.credits)
    if correcting is None:
        own = {
            "kind": draft.kind,
            "buyer": parties.buyer(customer),
            "first_date": draft.period.first,
            "last_date": draft.period.last,
        }
    else:
        standing, is_buyers = correcting.standing, correcting.what == Invoice.Correction.BUYER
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
        credits, credited = (standing.credits, 0) if is_buyers else (credits, credited - standing.credited)
    sums = {"net": totals.net, "vat": totals.vat, "gross": totals.gross, "to_pay": totals.gross - credited}
    return own | sums | {"vat_rows": [snapshots.vat_row(row) for row in totals.rows], "credits": credits}


@transaction.atomic
def issue(
    draft: Draft,
    issue_date: date,
    catalogue: Catalogue,
    run: BillRun | None = None,
    correcting: Correcting | None = None,
) -> Invoice:
    """The caller holds the customer's lock."""
    customer = draft.customer
    utility = customer.utility
    series, sequence = take_number(utility, issue_date, is_correction=correcting is not None)
    invoice = Invoice.objects.create(
        utility=utility,
        customer=customer,
        run=run,
        series=series,
        sequence=sequence,
        number=series.number(sequence),
        issue_date=issue_date,
        due_date=issue_date + timedelta(days=utility.payment_days),
        seller=parties.seller(customer),
        is_sample=utility.is_sample,
        is_final=any(each.supply.period.last == each.contract.end_date for each in draft.sections) and not correcting,
        prices=draft.prices,
        balance_before=entries.balance_of(customer),
        **_figures(draft, correcting),
    )
    sections = _store_sections(invoice, draft, catalogue)
    if correcting:
        BilledDays.objects.filter(section__invoice=correcting.standing).delete()
    BilledDays.objects.bulk_create(
        BilledDays(
            section=each,
            contract_id=each.contract_id,
            point_id=each.point_id,
            first_date=each.first_date,
            last_date=each.last_date,
            checked_at=draft.made_at,
        )
        for each in sections
        if each.point_id
    )
    chain.enter({invoice: utility.pk})
    _post(invoice)
    InvoicePdf.objects.create(invoice=invoice)
    delivery.plan(invoice)
    issued.send(Invoice, invoice=invoice)
    return invoice


def _post(invoice: Invoice) -> None:
    kind, settles = Entry.Kind.CORRECTION if invoice.corrects else Entry.Kind.INVOICE, []
    if original := invoice.corrects:
        documents = [original.pk, *original.corrections.values_list("pk", flat=True)]
        settles = list(Entry.objects.filter(invoice_id__in=documents).values_list("pk", flat=True))
    details = {"due_date": invoice.due_date, "invoice_id": invoice.pk, "settles": settles, "note": invoice.reason}
    entries.add(invoice.customer, kind, invoice.issue_date, invoice.to_pay, invoice.number, **details)


def _store_sections(invoice: Invoice, draft: Draft, catalogue: Catalogue) -> list[Section]:
    with translation.override("pl"):
        parts = [(_section(invoice, each, catalogue, draft.is_forecast), each.priced) for each in draft.sections]
        parts += [(_one_off_section(invoice, each), priced) for each, priced in draft.one_offs]
        contents = [(section, [_line(line) for line in priced.lines]) for section, priced in parts]
    contents += [(_copied(each, invoice=invoice), [_copied(line) for line in each.lines.all()]) for each in draft.kept]
    sections = Section.objects.bulk_create(section for section, _ in contents)
    every = [(section, line) for section, own in contents for line in own]
    for position, (section, line) in enumerate(every, start=1):
        line.section, line.position = section, position
    for rows in (sections, Line.objects.bulk_create(line for _, line in every)):
        chain.enter(dict.fromkeys(rows, invoice.utility_id))
    return sections


def _copied(row: Any, **changes: Any) -> Any:
    values = {
        field.attname: copy(getattr(row, field.attname)) for field in row._meta.concrete_fields if not field.primary_key
    }
    return type(row)(
        **{name: value for name, value in values.items() if name.removesuffix("_id") not in changes}, **changes
    )


def _one_off_section(invoice: Invoice, one_off: OneOff) -> Section:
    one_off.invoice = invoice
    with recorded_as(reason=invoice.number):
        one_off.save()
    point = one_off.contract.point if one_off.contract else None
    return Section(
        invoice=invoice,
        title=say(one_off.title),
        first_date=one_off.date,
        last_date=one_off.date,
        point_code=point.code if point else "",
        point_address=point.address if point else "",
        basis=snapshots.basis([one_off.tariff]),
        metering=Section.Metering.NONE,
        notes=[Message("%(text)s", text=one_off.note).to_json()] if one_off.note else [],
    )


def _section(invoice: Invoice, draft: SectionDraft, catalogue: Catalogue, is_forecast: bool) -> Section:
    usage, point = draft.metered.usage, draft.contract.point
    if isinstance(usage, Intervals):
        metering = Section.Metering.HOURS if usage.is_hourly else Section.Metering.QUARTER_HOURS
    elif draft.metered.days:
        metering = Section.Metering.DAYS
    else:
        metering = Section.Metering.REGISTERS if usage.kwh else Section.Metering.NONE
    return Section(
        invoice=invoice,
        contract=draft.contract,
        point=None if is_forecast else point,
        first_date=draft.supply.period.first,
        last_date=draft.supply.period.last,
        point_code=point.code,
        point_address=point.address,
        terms=snapshots.terms(draft.supply),
        basis=snapshots.basis(
            catalogue.versions[offer.tariff.id] for part in draft.supply.parts for offer in part.offers.values()
        ),
        metering=metering,
        readings=[snapshots.reading(difference) for difference in draft.metered.differences],
        kwh={zone: f"{kwh:f}" for zone, kwh in draft.priced.kwh.items()},
        notes=[note.to_json() for note in (*draft.metered.notes, *draft.priced.notes)],
        closing=[lot.model_dump(mode="json") for lot in draft.priced.closing],
    )


def _line(line: lines.Line) -> Line:
    return Line(
        charge=line.charge,
        zone=line.zone or "",
        name=line.name or " – ".join(say(term.label) for term in (line.charge, line.zone) if term),
        first_date=line.period.first,
        last_date=line.period.last,
        quantity=line.quantity,
        unit=line.unit,
        rate=line.rate,
        amount=line.amount,
        vat_percent=line.vat_percent,
        clause=line.clause,
        explanation=line.explanation.to_json() if line.explanation else None,
        rate_ids=list(dict.fromkeys(rate.rate_id for rate in line.sources if rate.rate_id)),
    )
