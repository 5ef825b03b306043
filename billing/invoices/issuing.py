"""Turns a draft into a numbered invoice."""

from datetime import timedelta
from itertools import count

from django.db import transaction
from django.utils import translation

from billing.invoices import snapshots
from billing.invoices.drafts import Draft, SectionDraft
from billing.invoices.models import BillRun, Invoice, InvoicePdf, Line, Section
from billing.invoices.numbering import take_number
from decisions.display import say
from tariffs.catalogue import Catalogue
from tariffs.rating import lines
from tariffs.rating.usage import Intervals


@transaction.atomic
def issue(draft: Draft, run: BillRun, catalogue: Catalogue) -> Invoice:
    customer = draft.sections[0].contract.customer
    utility, totals = customer.utility, draft.totals
    series, sequence = take_number(utility, run.issue_date)
    invoice = Invoice.objects.create(
        utility=utility,
        customer=customer,
        run=run,
        series=series,
        sequence=sequence,
        number=series.number(sequence),
        issue_date=run.issue_date,
        due_date=run.issue_date + timedelta(days=utility.payment_days),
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
    )
    positions = count(1)
    for section_draft in draft.sections:
        section = _section(invoice, section_draft, catalogue)
        with translation.override("pl"):
            Line.objects.bulk_create(_line(section, next(positions), line) for line in section_draft.priced.lines)
    InvoicePdf.objects.create(invoice=invoice)
    return invoice


def _section(invoice: Invoice, draft: SectionDraft, catalogue: Catalogue) -> Section:
    usage, point = draft.metered.usage, draft.contract.point
    if isinstance(usage, Intervals):
        metering = Section.Metering.HOURS if usage.is_hourly else Section.Metering.QUARTER_HOURS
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
        basis=snapshots.basis(draft.supply, catalogue),
        metering=metering,
        readings=[snapshots.reading(difference) for difference in draft.metered.differences],
        kwh={zone: f"{kwh:f}" for zone, kwh in draft.priced.kwh.items()},
        notes=[note.to_json() for note in draft.priced.notes],
    )


def _line(section: Section, position: int, line: lines.Line) -> Line:
    return Line(
        section=section,
        position=position,
        charge=line.charge,
        zone=line.zone or "",
        name=" – ".join(say(term.label) for term in (line.charge, line.zone) if term),
        first_date=line.period.first,
        last_date=line.period.last,
        quantity=line.quantity,
        unit=line.unit,
        rate=line.rate,
        amount=line.amount,
        vat_percent=line.vat_percent,
        clause=line.clause,
        explanation=line.explanation.to_json() if line.explanation else None,
        rate_ids=list(dict.fromkeys(rate.id for rate in line.sources)),
    )
