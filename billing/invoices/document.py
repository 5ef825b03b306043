"""Renders an invoice's PDF. An invoice is a Polish document, whatever language its reader uses."""

import base64
import mimetypes
import threading
from functools import cache
from pathlib import Path
from typing import Any

import segno
from django.contrib.staticfiles import finders
from django.core.files.storage import default_storage
from django.template.loader import render_to_string
from django.utils import translation
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from billing.invoices.models import Invoice
from billing.invoices.payment import amount_in_words, transfer_code
from billing.invoices.presentation import sections_of

_STATIC = "static:/"
_one_at_a_time = threading.Lock()  # Pango's font map is shared, and is not safe across threads.


class OwnFilesOnly(URLFetcher):
    """Our static files and inline images: nothing in an invoice can make the renderer fetch anything else."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols=["data"], fail_on_errors=True)

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url.startswith(_STATIC) and (path := finders.find(url.removeprefix(_STATIC))):
            return URLFetcherResponse(url, Path(path).read_bytes())
        return super().fetch(url, headers)


@cache
def _styles() -> tuple[CSS, FontConfiguration]:
    fonts = FontConfiguration()
    text = Path(finders.find("invoice.css") or "").read_text(encoding="utf-8")
    return CSS(string=text, font_config=fonts, url_fetcher=OwnFilesOnly()), fonts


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
            "in_words": amount_in_words(abs(invoice.to_pay)),
            "amount": abs(invoice.to_pay),
            "qr_code": code.png_data_uri(scale=6, border=4),
            "logo": invoice.seller["logo"] and _logo(invoice.seller["logo"]),
        }
        return render_to_string("invoices/invoice.html", context)


def render_pdf(invoice: Invoice) -> bytes:
    html = render_html(invoice)
    with _one_at_a_time:
        stylesheet, fonts = _styles()
        content: bytes = HTML(string=html, url_fetcher=OwnFilesOnly()).write_pdf(
            stylesheets=[stylesheet], font_config=fonts
        )
    return content
