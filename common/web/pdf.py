"""HTML to PDF, for every document that we print. WeasyPrint is slow to import and needs Pango, so import this late."""

import threading
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from fontTools.ttLib import TTFont
from weasyprint import CSS, HTML
from weasyprint.text.ffi import harfbuzz_subset
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

_STATIC = "static:/"
_one_at_a_time = threading.Lock()  # Pango's font map is shared, and is not safe across threads.


class OwnFilesOnly(URLFetcher):
    """Our static files and inline images: nothing in a document can make the renderer fetch anything else."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols=["data"], fail_on_errors=True)

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        path = finders.find(url.removeprefix(_STATIC)) if url.startswith(_STATIC) else None
        if path:
            return URLFetcherResponse(url, Path(path).read_bytes())
        return super().fetch(url, headers)


@cache
def _fonts() -> FontConfiguration:
    return FontConfiguration()


@cache
def _stylesheet(name: str) -> CSS:
    text = Path(finders.find(name) or "").read_text(encoding="utf-8")
    return CSS(string=text, font_config=_fonts(), url_fetcher=OwnFilesOnly())


class Document(HTML):
    def _ua_stylesheets(self, forms: bool = False) -> list[CSS]:
        # WeasyPrint's default styles give every element six pseudo-elements, which costs a sixth of an invoice's
        # time. This private method is the only way to replace them; tests/config/test_libraries.py guards it.
        return [_stylesheet("print-defaults.css")]


@cache
def _own_characters() -> set[str]:
    return {"\n", *map(chr, TTFont(finders.find("fonts/Inter-Regular-Latin.ttf")).getBestCmap())}


def to_pdf(html: str, *stylesheets: str) -> bytes:
    """Render the HTML with `print.css`, followed by the given stylesheets."""
    # Without HarfBuzz, cutting the fonts down doubles the time. Ours are small enough whole; the system's are not.
    # Only WeasyPrint's internal `harfbuzz_subset` tells whether it has found that library.
    full_fonts = not harfbuzz_subset and _own_characters().issuperset(html)
    if not _one_at_a_time.acquire(timeout=settings.PDF_SECONDS):
        raise TimeoutError("The renderer is stuck on another document.")
    try:
        content: bytes = Document(string=html, url_fetcher=OwnFilesOnly()).write_pdf(
            stylesheets=[_stylesheet(name) for name in ("print.css", *stylesheets)],
            font_config=_fonts(),
            full_fonts=full_fonts,
        )
    finally:
        _one_at_a_time.release()
    return content
