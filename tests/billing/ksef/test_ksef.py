import base64
import hashlib
import json
from datetime import timedelta
from decimal import Decimal
from itertools import count

import httpx
import pytest
from django.utils import timezone
from lxml import etree

from billing.invoices.corrections import correcting
from billing.invoices.documents import pdfs
from billing.invoices.models import Invoice
from billing.ksef import sending
from billing.ksef.models import Connection, Submission
from common.web.pages import admin_url
from decisions.models import Utility
from tests.ksef_stand_in import TOKEN, StandIn
from tests.support import (
    TODAY,
    add_contract,
    add_one_off,
    add_run_case,
    add_states,
    bill,
    bundled,
    check_fa3_files,
    command,
    pdf_text,
    signed_in,
    staff,
    submit,
)

pytestmark = pytest.mark.django_db


def test_files_fit_the_schema_and_their_invoices(tmp_path):
    add_run_case()
    gross = add_contract("energa", "G11", "2001-01-01", phases=1, billing_months=1, customer="X", point="X")
    fees = bundled("energa").fees.all()
    outside_vat = next(index for index, fee in enumerate(fees) if fee.outside_vat and fee.kind == "service")
    add_one_off(gross, "2001-01-05", f"fee-{outside_vat}", cost="100")
    add_contract(name="<a> & „b”", nip="9990000103", start="2010-12-01", billing_months=2)  # VAT rises within it.
    add_states({"2000-12-31": 0, "2001-01-31": 100}, point="X")
    add_states({"2010-11-30": 0, "2011-01-31": 100})
    mixed = next(each for each in bill("2011-01-31")[0] if len(each.vat_rows) > 1 and each.buyer["code"] == "K1")
    add_states({"2011-01-31": 90})
    add_states({"2001-01-31": 120}, point="X")
    add_contract(name="Nowa", start="2010-12-01")
    issued = correcting.correct_amounts(mixed.customer, "a", TODAY) + correcting.correct_buyer(mixed, "b", TODAY)
    issued += correcting.correct_amounts(gross.customer, "c", TODAY) + correcting.correct_to_zero(mixed, "d", TODAY)
    assert len(issued) == 4
    check_fa3_files(json.loads(command("export_invoices", "--ksef-dir", tmp_path)), tmp_path)


@pytest.fixture
def ksef(monkeypatch, client):
    """A business's invoice and a consumer's. `ksef.round()` talks to it, two minutes after the last time."""
    stand_in, minutes = StandIn(), count(0, 2)
    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", lambda _, request: stand_in(request))
    monkeypatch.setattr(sending, "SECONDS_TO_PROCESS", 0)
    monkeypatch.setattr(sending, "SECONDS_BETWEEN_REQUESTS", 0)
    Utility.objects.update(is_sample=False)
    client.force_login(staff("administrator"))
    submit(client, admin_url(Connection, "add"), is_on=True, new_token=TOKEN)
    for point, nip in (("P1", "9990000103"), ("P2", "")):
        add_contract(point=point, customer=point, nip=nip)
        add_states({"2008-12-31": 0, "2009-01-31": 100}, point=point)
    stand_in.invoice = bill("2009-01-31")[0][0]
    stand_in.round = lambda: sending.take_round(
        Connection.objects.get(), timezone.now() + timedelta(minutes=next(minutes))
    )
    return stand_in


def test_the_pdf_waits_for_the_number(ksef):
    client = signed_in(ksef.invoice.customer)
    for url in ("/portal/", ksef.invoice.portal_path):
        assert "awaiting KSeF" in client.get(url).text
    assert [each.invoice.buyer["code"] for each in pdfs.waiting()] == ["P2"]
    ksef.round()
    [(_, number, xml)], sent = ksef.invoices.values(), Submission.objects.get()
    assert (sent.status, sent.ksef_number, number.encode() in bytes(sent.receipt)) == ("accepted", number, True)
    assert number in pdf_text(client.get(ksef.invoice.portal_path).content)
    code = base64.urlsafe_b64encode(hashlib.sha256(xml).digest()).decode().rstrip("=")
    assert sent.invoice.pdf.ksef_link.endswith(f"/invoice/{sent.invoice.seller['nip']}/05-03-2026/{code}")
    assert TOKEN.encode() not in bytes(Connection.objects.get().encrypted_token)


@pytest.mark.parametrize("faults", [["timeout"], ["timeout", "timeout"], [429], [550]])
def test_no_fault_yields_a_second_invoice(ksef, faults):
    ksef.faults = list(faults)
    for _ in range(7):
        ksef.round()
    sent = Submission.objects.get()
    assert [(sent.status, sent.ksef_number)] == [("accepted", each[1]) for each in ksef.invoices.values()]
    assert (bool(sent.receipt), Invoice.objects.count()) == (True, 2)


def test_it_waits_as_long_as_a_429_asks(ksef):
    ksef.faults = [429]
    ksef.round()
    asked = ksef.requests
    for _ in range(4):
        ksef.round()
    assert ksef.requests == asked


def test_anothers_invoice_with_the_same_number_is_a_rejection(ksef):
    ksef.invoices[ksef.invoice.number] = ("X" * 36, "9990000103-20260101-000000000000-00", b"")
    ksef.round()
    assert Submission.objects.filter(status="rejected", error__startswith="440", ksef_number="").exists()
    assert sending.withhold(Submission.objects.get())
    assert pdfs.content_of(Invoice.objects.get(pk=ksef.invoice.pk)).startswith(b"%PDF")


def test_a_correction_waits_for_its_original(ksef):
    add_states({"2009-01-31": 90})
    [correction] = correcting.correct_amounts(ksef.invoice.customer, "Odczyt", TODAY)
    ksef.round()
    assert list(ksef.invoices) == [ksef.invoice.number]
    ksef.round()
    xml = etree.fromstring(ksef.invoices[correction.number][2])
    assert xml.findtext(".//{*}NrKSeFFaKorygowanej") == ksef.invoices[ksef.invoice.number][1]
    assert Decimal(xml.findtext(".//{*}P_15")) == Decimal("-3.85")


def test_a_sample_is_never_sent(ksef):
    Utility.objects.update(is_sample=True)
    add_states({"2009-02-28": 200})
    assert not bill("2009-02-28")[0][0].pdf.awaits_ksef
    assert Submission.objects.count() == 1
