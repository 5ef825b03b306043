"""Renders an invoice's PDF. An invoice is a Polish document, whatever language its reader uses."""

import base64
import mimetypes

import segno
from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from django.utils import translation

from billing.invoices.models import Invoice
from billing.invoices.payment import amount_in_words, transfer_code
from billing.invoices.presentation import sections_of
from decisions.pdf import to_pdf


def _logo(name: str) -> str:
    with default_storage.open(name) as file:
        return f"data:{mimetypes.guess_type(name)[0]};base64,{base64.b64encode(file.read()).decode()}"


def render_html(invoice: Invoice) -> str:
    # A fixed mask spares the search for the best one, and scans as well.
    code = segno.make_qr(transfer_code(invoice), error="m", mask=2, encoding="utf-8")
    with translation.override("pl"):
        context = {
            "invoice": invoice,
            "sections": sections_of(invoice),
            "before": sections_of(invoice.previous) if invoice.previous else [],
            "ksef_code": invoice.pdf.ksef_link
            and segno.make_qr(invoice.pdf.ksef_link, error="m", mask=2).png_data_uri(scale=5),
            "in_words": amount_in_words(abs(invoice.to_transfer)),
            "amount": abs(invoice.to_transfer),
            "qr_code": code.png_data_uri(scale=6, border=4),
            "logo": invoice.seller["logo"] and _logo(invoice.seller["logo"]),
        }
        return render_to_string("invoices/invoice.html", context)


def render_pdf(invoice: Invoice) -> bytes:
    return to_pdf(render_html(invoice), "invoice.css")
