"""The portal's list of invoices, the page of one invoice, and their downloads."""

from collections.abc import Callable, Iterable
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from billing.invoices.documents import pdfs
from billing.invoices.documents.downloads import pdf_response
from billing.invoices.documents.presentation import sections_of
from billing.invoices.models import Invoice, Line, Section
from billing.ledger.account import Account
from billing.portal import archive, changes, own
from common.messages import Message, Refusal
from common.web import clock
from common.web.display import say
from common.web.downloads import attachment
from tariffs.models import Rate
from tariffs.publishing.public import published
from tariffs.rating.lines import totals
from tariffs.rating.registry import charge_named
from tariffs.rating.vocabulary import Zone

INVOICES_A_PAGE = 50


def with_payment(invoices: Iterable[Any], accounts: Callable[[int], Account]) -> list[Any]:
    listed = list(invoices)
    for invoice in listed:
        invoice.left = accounts(invoice.customer_id).left_of(invoice.pk)
        invoice.is_overdue = invoice.left and invoice.due_date < clock.today()
    return listed


def _of_point(invoices: QuerySet[Invoice], code: str) -> QuerySet[Invoice]:
    sections = Section.objects.filter(point_code=code.replace("\0", ""))
    is_its = Exists(sections.filter(invoice=OuterRef("pk"))) | Exists(sections.filter(invoice=OuterRef("corrects")))
    return invoices.filter(is_its) if code else invoices


@own.page()
def listing(request: HttpRequest) -> HttpResponse:
    """List one year's invoices. An invoice belongs to the year in which its period ends."""
    point = request.GET.get("point", "")
    invoices = _of_point(own.invoices(request), point)
    years = [day.year for day in invoices.dates("last_date", "year", "DESC")]
    year = next((each for each in years if str(each) == request.GET.get("year")), next(iter(years), 2000))
    listed = invoices.filter(last_date__year=year).prefetch_related("sections", "corrections")
    page = Paginator(listed, INVOICES_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "invoices": with_payment(page, own.accounts(request)),
        "years": years,
        "year": year,
        "point": point,
        "points": list({each.point.code: each.point for each in own.contracts(request)}.values()),
    }
    return render(request, "portal/invoices.html", context)


@own.page()
def pdf(request: HttpRequest, invoice_id: int) -> HttpResponse:
    return pdf_response(request, get_object_or_404(own.invoices(request), pk=invoice_id))


@own.page()
def year_zip(request: HttpRequest, year: int) -> HttpResponse:
    invoices = _of_point(own.invoices(request), request.GET.get("point", "")).filter(pdf__awaits_ksef=False)
    listed = list(invoices.filter(last_date__year=year)) if 1 <= year <= 9998 else []
    if not listed:
        raise Http404
    try:
        content = archive.zipped((each.file_name, pdfs.content_of(each)) for each in listed)
    except Refusal:
        return render(request, "portal/pdf_unavailable.html", status=503)
    return attachment(f"faktury-{year}.zip", content)


@own.page()
def one(request: HttpRequest, invoice_id: int) -> HttpResponse:
    invoice = get_object_or_404(own.invoices(request), pk=invoice_id)
    sections = sections_of(invoice)
    _explain(sections)
    context = {
        "invoice": with_payment([invoice], own.accounts(request))[0],
        "utility": invoice.utility,
        "sections": sections,
        "contract_id": own.contracts(request).filter(customer=invoice.customer_id).values_list("pk", flat=True).first(),
        "change": _change(invoice, sections),
    }
    return render(request, "portal/invoice.html", context)


def _explain(sections: list[dict[str, Any]]) -> None:
    rate_ids = [pk for each in sections for line in each["lines"] for pk in line.rate_ids]
    tariff_of = dict(Rate.objects.filter(pk__in=[0, *rate_ids]).values_list("pk", "group__tariff"))
    named = [int(basis["tariff_id"]) for each in sections for basis in each["basis"]]
    pages = {
        pk: reverse("tariffs:page", args=[slug, pk])
        for pk, slug in published().filter(pk__in=named).values_list("pk", "decision__utility__slug")
    }
    for each in sections:
        for line in each["lines"]:
            rate_id = next((pk for pk in line.rate_ids if tariff_of.get(pk) in pages), None)
            own_page = pages.get(int(each["basis"][0]["tariff_id"]), "") if each["basis"] else ""
            named_by_tariff = not each["record"].contract_id
            charge = charge_named(line.charge)
            words = (say(term.label) for term in (charge, line.zone and Zone(line.zone)) if term)
            line.shown_name = line.name if named_by_tariff else " – ".join(words)
            line.meaning = charge.meaning and say(Message(charge.meaning))
            line.clause_url = f"{pages[tariff_of[rate_id]]}#rate-{rate_id}" if rate_id else own_page


def _change(invoice: Invoice, sections: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Compare the invoice with the one that now stands for the period before, at the same points."""
    contract_ids = [each["record"].contract_id for each in sections if each["record"].point_id]
    earlier = Section.objects.filter(
        invoice__customer=invoice.customer_id,
        billed__contract__in=contract_ids,
        billed__last_date__lt=invoice.first_date,
    )
    last = earlier.order_by("-last_date").values("invoice")[:1]
    lines = Line.objects.filter(Q(section__invoice=invoice) | Q(section__invoice=Subquery(last)))
    by_invoice: dict[Invoice, list[Line]] = {}
    for line in lines.select_related("section__invoice"):
        by_invoice.setdefault(line.section.invoice, []).append(line)
    if len(by_invoice) < 2:
        return None
    before, after = (
        changes.Bill(each, by_invoice[each], totals(by_invoice[each], each.priced_as).gross)  # type: ignore[arg-type]
        for each in sorted(by_invoice, key=lambda each: each.last_date)
    )
    return {
        "before": before,
        "after": after,
        "total": after.gross - before.gross,
        "parts": changes.split(before, after),
    }
