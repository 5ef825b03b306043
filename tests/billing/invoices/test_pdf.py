import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import CommandError
from django.db import IntegrityError, connection
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader
from weasyprint import HTML

from billing.accounts.models import Customer
from billing.invoices.documents import document, pdfs
from billing.invoices.documents.payment import amount_in_words, transfer_code
from billing.invoices.models import InvoicePdf
from billing.ledger import notices
from common.web import pdf
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tests.support import add_contract, add_states, bill, bundled, command, pdf_text, staff

pytestmark = pytest.mark.django_db


@pytest.fixture
def invoices():
    add_contract(
        "spomasz", start="2006-05-15", power_kw=12, nip="9990000103", postal_address="Skrytka 7", point_address="Hala 3"
    )
    add_states({"2006-05-15": "1761.1", "2006-05-31": "2478.7", "2006-06-30": 3000, "2006-07-31": 4000})
    return bill("2006-07-31")[0]


def test_an_invoice_prints_what_it_must(invoices):
    text = pdf_text(pdfs.content_of(invoices[0]))
    expected = """Faktura VAT SPO/2026/00001|WZÓR|SPOMASZ S.A.|NIP 9991020007|Warsztat|ul. Próbna 1|NIP 9990000103
        |Skrytka 7|Punkt poboru P1|Hala 3|C11, moc umowna 12 kW|OPO-4211-4(6)/2006/2424/III/ED
        |2 478,7 (31.05.2006, fizyczny)
        |718 kWh 0,130 93,34|12 kW × 0,5484 mies.|22% 225,39 zł 49,59 zł 274,98 zł|Data wystawienia: 05.03.2026
        |dwieście siedemdziesiąt cztery złote 98/100|19.03.2026|78 9990 0000 0000 0000 0000 0002"""
    assert [piece for piece in map(str.strip, expected.split("|")) if piece not in text] == []
    assert (
        transfer_code(invoices[0].seller, invoices[0].to_pay, invoices[0].number)
        == "9991020007|PL|78999000000000000000000002|027498|Torunskie Zaklady Ur|SPO/2026/00001|||"
    )


def test_later_edits_do_not_reach_an_invoice(invoices):
    Customer.objects.update(name="Ktoś inny")
    Utility.objects.update(name="Inna firma")
    text = pdf_text(pdfs.content_of(invoices[0]))
    assert ("Warsztat" in text, "Ktoś inny" in text, "Inna firma" in text) == (True, False, False)


def test_a_pdf_is_made_once(invoices, monkeypatch):
    first = pdfs.content_of(invoices[0])
    monkeypatch.setattr(document, "render_pdf", lambda invoice: b"another")
    invoices[0].refresh_from_db()
    assert pdfs.content_of(invoices[0]) == first
    with pytest.raises(IntegrityError, match="never changes"):
        InvoicePdf.objects.exclude(sha256="").update(sha256="0")


def test_text_stays_text_and_long_invoices_flow_on():
    name = '<img src="file:///etc/passwd"> & {{ 7|add:1 }} Иван ' + "W" * 150 + " bardzo długa nazwa" * 15
    add_contract("energa", "B23", "2001-01-01", name=name, power_kw=500, billing_months=12, address="ul. Długa " * 50)
    for zone in ("morning_peak", "afternoon_peak", "rest"):
        add_states({"2000-12-31": 0, "2001-03-31": 1000, "2001-09-30": 2000, "2001-12-31": 3000}, zone)
    content = pdfs.content_of(bill("2001-12-31")[0][0])
    text = pdf_text(content)
    assert '<img src="file:///etc/passwd"> & {{ 7|add:1 }} Иван' in text
    assert (text.count("W") >= 150, "Strona 2 z" in text, "Razem" in text) == (True, True, True)


def test_a_real_utility_has_its_logo_and_no_sample_mark():
    picture = io.BytesIO()
    Image.new("RGB", (300, 100), "teal").save(picture, "JPEG")
    utility = Utility.named("niedzica")
    utility.is_sample = False
    utility.logo.save("logo.jpg", ContentFile(picture.getvalue()))
    add_contract(group="R", sirens=1)
    content = pdfs.content_of(bill("2009-06-30")[0][0])
    assert (len(PdfReader(io.BytesIO(content)).pages[0].images), "WZÓR" in pdf_text(content)) == (3, False)


@pytest.mark.parametrize("url", ["file:///nothing", "ftp:nothing", "static:/absent.css"])
def test_the_renderer_fetches_only_our_own_files(url):
    with pytest.raises(ValueError, match="disallowed protocol|absolute URI"):
        pdf.OwnFilesOnly().fetch(url)


@pytest.mark.parametrize(
    ("amount", "words"),
    [
        ("0.05", "zero złotych 05/100"),
        ("1.00", "jeden złoty 00/100"),
        ("12.10", "dwanaście złotych 10/100"),
        ("22.99", "dwadzieścia dwa złote 99/100"),
        ("2001.00", "dwa tysiące jeden złotych 00/100"),
    ],
)
def test_amounts_in_words(amount, words):
    assert amount_in_words(Decimal(amount)) == words


class TestVerify:
    @pytest.fixture(autouse=True)
    def made(self, invoices, monkeypatch):
        monkeypatch.setattr(document, "render_pdf", lambda invoice: invoice.number.encode())
        pdfs.make_some(invoices[0].utility_id, 10)
        assert "in order" in command("verify")

    def test_a_changed_pdf(self):
        with default_storage.open(InvoicePdf.objects.earliest("pk").file.name, "ab") as file:
            file.write(b" ")
        with pytest.raises(CommandError, match="SPO/2026/00001 has changed"):
            command("verify")

    def test_a_queued_pdf_is_in_order_and_a_failed_one_is_not(self):
        add_contract(point="later", customer="later")
        add_states({"2008-12-31": 0, "2009-01-31": 10}, point="later")
        bill("2009-01-31")
        assert (pdfs.waiting().count(), "in order" in command("verify")) == (1, True)
        pdfs.waiting().update(error="OSError")
        with pytest.raises(CommandError, match="has no PDF yet"):
            command("verify")

    def test_a_lost_pdf(self):
        default_storage.delete(InvoicePdf.objects.earliest("pk").file.name)
        with pytest.raises(CommandError, match="SPO/2026/00001 is missing"):
            command("verify")

    @pytest.mark.parametrize(
        ("table", "change", "cause"),
        [
            ("invoice", "sequence = 7, number = 'SPO/2026/00007' WHERE sequence = 2", "numbering: SPO/2026/00002"),
            ("invoice", "number = 'X' WHERE sequence = 2", "X does not fit"),
            ("numberseries", "next_number = 6", "SPO/2026/00004 – SPO/2026/00005"),
            ("numberseries", "next_number = 2", "behind its invoices"),
            ("line", "amount = 0", "do not add up"),
        ],
    )
    def test_tampering(self, table, change, cause):
        with connection.cursor() as cursor:
            cursor.execute(f"SET CONSTRAINTS ALL IMMEDIATE; ALTER TABLE invoices_{table} DISABLE TRIGGER USER")
            cursor.execute(f"UPDATE invoices_{table} SET {change}")
        with pytest.raises(CommandError, match=cause):
            command("verify")


def test_a_failed_pdf_does_not_stop_the_rest_and_the_next_run_retries(invoices, monkeypatch):
    monkeypatch.setattr(document, "render_pdf", lambda invoice: b"%d" % (1 // (invoice.sequence - 1)))
    assert pdfs.make_some(invoices[0].utility_id, 10) == 3
    assert [each.error[:17] for each in InvoicePdf.objects.order_by("pk")] == ["ZeroDivisionError", "", ""]
    bill("2006-07-31")
    assert pdfs.make_some(invoices[0].utility_id, 10) == 1


def test_our_short_defaults_print_every_document_as_weasyprints_own_do(invoices, client, monkeypatch):
    pages = []
    monkeypatch.setattr(
        pdf, "Document", lambda string, **options: pages.append(string) or HTML(string=string, **options)
    )
    user = staff("auditor", "spomasz")
    client.force_login(user)
    reminder = notices.issue_reminder(invoices[0].customer, date(2026, 4, 1), Catalogue().national)
    printed = [
        (document.render_pdf(invoices[0]), ["invoice.css"]),
        (notices.render_pdf([reminder]), ["invoice.css", "notice.css"]),
        (client.get("/admin/history/?export=pdf&kind=accounts.customer").getvalue(), ["report.css"]),
        (client.get(reverse("tariffs:pdf", args=["spomasz", bundled("spomasz").pk])).getvalue(), ["report.css"]),
    ]
    monkeypatch.undo()
    same = [pdf.to_pdf(html, *sheets) == content for html, (content, sheets) in zip(pages, printed, strict=True)]
    assert same == [True] * 4


def test_without_harfbuzz_only_our_own_small_fonts_go_in_whole(invoices, monkeypatch):
    html = document.render_html(invoices[0])
    pages = (html, html.replace("Warsztat", "Иван"))
    cut = [len(pdf.to_pdf(each, "invoice.css")) for each in pages]
    monkeypatch.setattr(pdf, "harfbuzz_subset", None)
    latin, cyrillic = (len(pdf.to_pdf(each, "invoice.css")) for each in pages)
    assert (cut[0] < latin < 80_000, cyrillic) == (True, cut[1])
