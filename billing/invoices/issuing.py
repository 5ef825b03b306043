"""Turns a draft into a numbered invoice."""

from datetime import date, timedelta
from itertools import count

from django.db import transaction
from django.utils import translation

from billing.invoices import snapshots
from billing.invoices.drafts import Draft, SectionDraft
from billing.invoices.models import BillRun, Invoice, InvoicePdf, Line, OneOff, Section
from billing.invoices.numbering import take_number
from decisions.audit import chain
from decisions.audit.context import recorded_as
from decisions.core.messages import Message
from decisions.display import say
from tariffs.catalogue import Catalogue
from tariffs.rating import lines
from tariffs.rating.usage import Intervals


@transaction.atomic
def issue(draft: Draft, issue_date: date, catalogue: Catalogue, run: BillRun | None = None) -> Invoice:
    """The caller holds the customer's lock."""
    customer = draft.customer
    utility, totals = customer.utility, draft.totals
    series, sequence = take_number(utility, issue_date)
    invoice = Invoice.objects.create(
        utility=utility,
        customer=customer,
        run=run,
        kind=Invoice.Kind.SETTLEMENT if draft.sections else Invoice.Kind.ONE_OFF,
        series=series,
        sequence=sequence,
        number=series.number(sequence),
        issue_date=issue_date,
        due_date=issue_date + timedelta(days=utility.payment_days),
        first_date=draft.period.first,
        last_date=draft.period.last,
        seller=snapshots.seller(utility),
        buyer=snapshots.buyer(customer),
        is_sample=utility.is_sample,
        prices=draft.prices,
        vat_rows=[snapshots.vat_row(row) for row in totals.rows],
        net=totals.net,
        vat=totals.vat,
        gross=totals.gross,
        credits=[snapshots.credit(each) for each in draft.credits],
        to_pay=totals.gross - sum(each.amount for each in draft.credits),
    )
    sections = [(_section(invoice, each, catalogue), each.priced) for each in draft.sections]
    positions = count(1)
    with translation.override("pl"):
        sections += [(_one_off_section(invoice, each), priced) for each, priced in draft.one_offs]
        stored_lines = Line.objects.bulk_create(
            _line(section, next(positions), line) for section, priced in sections for line in priced.lines
        )
    InvoicePdf.objects.create(invoice=invoice)
    for rows in ([invoice], [section for section, _ in sections], stored_lines):
        chain.enter(dict.fromkeys(rows, utility.pk))
    return invoice


def _one_off_section(invoice: Invoice, one_off: OneOff) -> Section:
    one_off.invoice = invoice
    with recorded_as(reason=invoice.number):
        one_off.save()
    point = one_off.contract.point if one_off.contract else None
    return Section.objects.create(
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


def _section(invoice: Invoice, draft: SectionDraft, catalogue: Catalogue) -> Section:
    usage, point = draft.metered.usage, draft.contract.point
    if isinstance(usage, Intervals):
        metering = Section.Metering.HOURS if usage.is_hourly else Section.Metering.QUARTER_HOURS
    elif draft.metered.days:
        metering = Section.Metering.DAYS
    else:
        metering = Section.Metering.REGISTERS if usage.kwh else Section.Metering.NONE
    return Section.objects.create(
        invoice=invoice,
        contract=draft.contract,
        point=point,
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


def _line(section: Section, position: int, line: lines.Line) -> Line:
    return Line(
        section=section,
        position=position,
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
