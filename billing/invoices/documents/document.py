"""Renders an invoice's PDF. An invoice is a Polish document, whatever language its reader uses."""

import base64
import mimetypes
import re
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from django.utils import translation

from billing.invoices.documents import pictures, sign_up_codes
from billing.invoices.documents.payment import amount_in_words, transfer_code
from billing.invoices.documents.presentation import sections_of
from billing.invoices.models import Invoice
from common.web.pdf import to_pdf


@lru_cache(maxsize=8)  # A stored file's name is never used again.
def _logo(name: str) -> str:
    with default_storage.open(name) as file:
        return f"data:{mimetypes.guess_type(name)[0]};base64,{base64.b64encode(file.read()).decode()}"


def _chart(invoice: Invoice, sections: list[dict[str, Any]]) -> tuple[str, str] | None:
    """Return the chart of twelve months' use at all the invoice's points together, and its unit."""
    last = {each["record"].contract_id: each["record"] for each in sections if each["record"].monthly_kwh}
    series = [each.monthly_kwh for each in last.values() if each.last_date == invoice.last_date]
    if not series or invoice.corrects_id:
        return None
    months = [[kwh for kwh in month if kwh is not None] for month in zip(*series, strict=True)]
    return pictures.use_chart([sum(month) if month else None for month in months], invoice.last_date)


def render_html(invoice: Invoice) -> str:
    with translation.override("pl"):
        sections = sections_of(invoice)
        context = {
            "invoice": invoice,
            "prices": invoice.get_prices_display(),
            "sections": sections,
            "before": sections_of(invoice.previous) if invoice.previous else [],
            "chart": _chart(invoice, sections),
            "ksef_code": invoice.pdf.ksef_link and pictures.qr_code(invoice.pdf.ksef_link),
            "in_words": amount_in_words(abs(invoice.to_transfer)),
            "amount": abs(invoice.to_transfer),
            "qr_code": pictures.qr_code(transfer_code(invoice.seller, invoice.to_transfer, invoice.number)),
            "logo": invoice.seller["logo"] and _logo(invoice.seller["logo"]),
            "sign_up_code": invoice.offers_sign_up and sign_up_codes.code_of(invoice),
            "sign_up_url": f"{settings.SITE_URL}/portal/",
        }
        return re.sub(r">\s*\n\s*<", "><", render_to_string("invoices/invoice.html", context))


def render_pdf(invoice: Invoice) -> bytes:
    return to_pdf(render_html(invoice), "invoice.css")
