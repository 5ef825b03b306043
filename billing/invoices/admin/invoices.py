"""The admin's list of invoices, and the page of one invoice."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe
from unfold.decorators import action

from billing.invoices.admin.corrections import CorrectionPages
from billing.invoices.documents import fa3
from billing.invoices.documents.downloads import pdf_response
from billing.invoices.documents.presentation import sections_of
from billing.invoices.models import Invoice
from billing.ledger.account import Account
from common.messages import Refusal
from common.web.display import money, sentences, show_period
from common.web.downloads import attachment
from common.web.pages import admin_url, badge, link
from decisions.access.roles import staff_user, visible
from decisions.admin.base import UtilityFilter
from decisions.audit import events
from decisions.models import Role
from tariffs.models import Rate, Tariff


class PdfFilter(admin.SimpleListFilter):
    title = "PDF"
    parameter_name = "pdf"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("failed", _("failed"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(pdf__sha256="", pdf__error__gt="") if self.value() else queryset


@admin.register(Invoice)
class InvoiceAdmin(CorrectionPages):
    list_display = ["number", "buyer_name", "points", "period", "issue_date", "total", "document"]
    list_filter = [("utility", UtilityFilter), "kind", "issue_date", PdfFilter]
    list_select_related = ["pdf"]
    search_fields = ["number"]  # Invoice.matching does the searching.
    actions_detail = ["pdf", "xml", "correct", "correct_buyer", "correct_to_zero"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).prefetch_related("sections")

    @admin.display(description=_("customer"), ordering="customer__code")
    def buyer_name(self, invoice: Invoice) -> str:
        return "—" if invoice.is_erased else f"{invoice.buyer['code']} {invoice.buyer['name']}"

    @admin.display(description=_("delivery point"))
    def points(self, invoice: Invoice) -> str:
        return ", ".join(invoice.point_codes)

    @admin.display(description=_("period"), ordering="last_date")
    def period(self, invoice: Invoice) -> str:
        return show_period(invoice.first_date, invoice.last_date)

    @admin.display(description=_("gross"), ordering="gross")
    def total(self, invoice: Invoice) -> str:
        return money(invoice.gross)

    @admin.display(description="PDF")
    def document(self, invoice: Invoice) -> str:
        if invoice.pdf.awaits_ksef:
            return badge(_("awaiting KSeF"), "busy")
        if invoice.pdf.error:
            return badge(_("failed"), "bad")
        return link(reverse("admin:invoices_invoice_pdf", args=[invoice.pk]), _("Download"))

    @action(description=_("Download PDF"), icon="download")
    def pdf(self, request: HttpRequest, object_id: str) -> HttpResponse:
        invoice = self.find(request, object_id)
        events.log_export(invoice.file_name, invoice.utility_id)
        return pdf_response(request, invoice)

    @action(description="FA(3)")
    def xml(self, request: HttpRequest, object_id: str) -> HttpResponse:
        invoice = self.find(request, object_id)
        try:
            content = fa3.content_of(invoice)
        except Refusal as refusal:
            messages.error(request, sentences(refusal)[0])
            return redirect(admin_url(invoice))
        name = f"{invoice.file_name.removesuffix('.pdf')}.xml"
        events.log_export(name, invoice.utility_id)
        return attachment(name, content)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return require_safe(self._show)(request, self.find(request, object_id))

    def _show(self, request: HttpRequest, invoice: Invoice) -> HttpResponse:
        sections = sections_of(invoice)
        user = staff_user(request)
        lines = [(line, each["basis"]) for each in sections for line in each["lines"]]
        rate_ids = [pk for line, _basis in lines for pk in line.rate_ids]
        tariff_ids = [basis["tariff_id"] for each in sections for basis in each["basis"]]
        rates = visible(Rate.objects.select_related("group"), user).in_bulk(rate_ids)
        tariffs = visible(Tariff.objects.select_related("decision", "approved_by"), user).in_bulk(tariff_ids)
        for line, basis in lines:
            own = [(rates[pk], rates[pk].group.tariff_id) for pk in line.rate_ids if pk in rates]
            sources = own if line.rate_ids else [(None, int(each["tariff_id"])) for each in basis]
            line.trace = [(rate, tariffs[pk]) for rate, pk in sources if pk in tariffs]
        may_correct = (
            user.holds(Role.CLERK, invoice.utility_id)
            and not invoice.is_erased
            and invoice.original.standing.correction != Invoice.Correction.ZERO
        )
        return self.page(
            request,
            "admin/invoices/invoice.html",
            invoice.number,
            invoice,
            invoice=invoice,
            sections=sections,
            left=Account(invoice.customer.entries.select_related("transfer")).left_of(invoice.pk),
            editable=may_correct,
            # A distributor's tariff is named, but opens only for its own staff.
            open_tariffs=set(map(str, tariffs)),
        )
