import logging

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from billing.invoices import pdfs
from billing.invoices.models import Invoice
from decisions.core.messages import Refusal

logger = logging.getLogger(__name__)


def pdf_response(request: HttpRequest, invoice: Invoice) -> HttpResponse:
    """The caller has checked that this user may see the invoice."""
    try:
        content = pdfs.content_of(invoice)
    except Refusal as refusal:
        logger.error("%s", refusal)
        return render(request, "portal/pdf_unavailable.html", {"invoice": invoice}, status=503)
    headers = {
        "Content-Disposition": content_disposition_header(True, invoice.file_name),
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(content, content_type="application/pdf", headers=headers)
