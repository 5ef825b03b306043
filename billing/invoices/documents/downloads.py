"""Serves an invoice's PDF to staff and to customers."""

import logging

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from billing.invoices.documents import pdfs
from billing.invoices.models import Invoice
from common.messages import Refusal
from common.web.downloads import attachment

logger = logging.getLogger(__name__)


def pdf_response(request: HttpRequest, invoice: Invoice) -> HttpResponse:
    """Return the PDF, or a page that says it is unavailable. The caller must check that the user may see it."""
    if invoice.pdf.awaits_ksef:
        return render(request, "portal/pdf_unavailable.html", {"invoice": invoice}, status=202)
    try:
        content = pdfs.content_of(invoice)
    except Refusal:
        logger.exception("The PDF of invoice %s cannot be served.", invoice.pk)
        return render(request, "portal/pdf_unavailable.html", {"invoice": invoice}, status=503)
    return attachment(invoice.file_name, content)
