import pytest

from billing.invoices.documents import document


@pytest.fixture(autouse=True)
def quick_pdfs(monkeypatch, db):
    monkeypatch.setattr(document, "render_pdf", lambda invoice: document.render_html(invoice).encode())
