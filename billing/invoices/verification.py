"""Checks that what was issued is still whole."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import Exists, F, OuterRef, Q, Subquery, Sum
from django.db.models.functions import Coalesce

from billing.invoices.documents import pdfs
from billing.invoices.models import Invoice, InvoicePdf, Line, NumberSeries, Section
from billing.ledger.models import Entry
from common.messages import Message, Refusal, located
from tariffs.rating.vocabulary import Prices


def problems(utility_id: int | None) -> Iterator[Message]:
    own = Q(utility=utility_id) if utility_id else Q()
    for series in NumberSeries.objects.filter(own).select_related("utility").order_by("pk"):
        for cause in _numbering(series):
            yield located(series.utility.slug, cause)

    def lines_of(path: str) -> Coalesce:
        lines = Line.objects.filter(section__invoice=OuterRef(path)).order_by().values("section__invoice")
        return Coalesce(Subquery(lines.annotate(total=Sum("amount")).values("total")), Decimal())

    invoices = Invoice.objects.select_related("utility", "pdf").annotate(
        lines_total=lines_of("pk") - lines_of("previous"),
        is_posted=Exists(
            Entry.objects.filter(invoice_id=OuterRef("pk"), amount=OuterRef("to_pay"), customer=OuterRef("customer"))
        ),
    )
    is_replaced = Exists(Invoice.objects.filter(previous=OuterRef("invoice")))
    sections = Section.objects.filter(Q(invoice__utility=utility_id) if utility_id else Q(), point__isnull=False)
    stands = Q(billed__first_date=F("first_date"), billed__last_date=F("last_date"))
    for section in sections.filter((~is_replaced & ~stands) | (is_replaced & stands))[:100]:
        yield located(
            section.invoice.utility.slug,
            Message("The days of invoice %(number)s are not marked as billed once.", number=section.invoice.number),
        )
    for invoice in invoices.filter(own).order_by("pk").iterator():
        if not invoice.is_posted:
            yield located(
                invoice.utility.slug,
                Message("Invoice %(number)s is not in its customer's account.", number=invoice.number),
            )
        for cause in _contents(invoice, invoice.lines_total):
            yield located(invoice.utility.slug, cause)


def _numbering(series: NumberSeries) -> Iterator[Message]:
    def gap(first: int, last: int) -> Message:
        numbers = " – ".join(dict.fromkeys((series.number(first), series.number(last))))
        return Message("There is a gap in the numbering: %(numbers)s.", numbers=numbers)

    expected = series.first_number
    for sequence, number in series.invoices.order_by("sequence").values_list("sequence", "number").iterator():
        if number != series.number(sequence) or sequence < expected:
            yield Message("Invoice %(number)s does not fit its place in the series.", number=number)
        if sequence > expected:
            yield gap(expected, sequence - 1)
        expected = max(expected, sequence + 1)
    if expected < series.next_number:
        yield gap(expected, series.next_number - 1)
    elif expected > NumberSeries.objects.get(pk=series.pk).next_number:  # Read again: a run may be issuing.
        yield Message("The counter of %(series)s is behind its invoices.", series=str(series))


def _contents(invoice: Invoice, lines_total: object) -> Iterator[Message]:
    if (lines_total or 0) != (invoice.gross if invoice.prices == Prices.GROSS else invoice.net):
        yield Message("The lines of invoice %(number)s do not add up to its total.", number=invoice.number)
    try:
        pdf = getattr(invoice, "pdf", None) or InvoicePdf(invoice=invoice, error="lost")
        is_queued = not (pdf.sha256 or pdf.error)  # As during a run, or in a backup made during one.
        if not (is_queued or pdf.awaits_ksef or invoice.is_erased):
            pdfs.stored_content(pdf)
    except Refusal as refusal:
        yield from refusal.messages
