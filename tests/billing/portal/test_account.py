import re
from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.test import Client
from django.utils import timezone

from billing.desk import anonymising, answers
from billing.desk.models import Request
from billing.invoices.corrections import correcting
from billing.invoices.documents import pdfs, sign_up_codes
from billing.ledger import entries, payments
from billing.portal import tasks
from common.messages import Refusal
from common.web.pages import admin_url
from decisions.models import User
from tests.billing.ledger.test_statements import swift
from tests.support import add_contract, add_one_off, add_states, bill, command, signed_in, staff, submit

PASSWORD = {"new_password1": "zielony-licznik-7", "new_password2": "zielony-licznik-7"}


@pytest.fixture
def codes():
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 10, "2009-02-28": 20})
    printed = [pdfs.content_of(each).decode() for each in bill("2009-02-28")[0]]
    return [re.search(r"90 dni: ([\w-]+)", each)[1] for each in printed]


def test_a_printed_code_opens_one_login(codes, client):
    assert sign_up_codes.invoice_of(codes[0], timezone.now() + timedelta(91)) is None
    wrong = codes[0][:-4] + codes[1][-4:]
    assert "This code is wrong" in client.post("/portal/sign-up/", {"code": wrong, "email": "a@example.com"}).text
    first, second = (
        client.post("/portal/sign-up/", {"code": codes[0].lower().replace("-", " "), "email": email}).url
        for email in ("A@example.com", "b@example.com")
    )
    assert client.post(first, PASSWORD).url == "/portal/"
    assert (User.objects.get().customers.get().code, Client().get(second).status_code) == ("K1", 404)
    assert [sign_up_codes.invoice_of(each, timezone.now()) for each in codes] == [None, None]


def test_signing_up_tells_nothing_and_takes_no_login_over(
    codes, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.MAIL_IS_SET_UP, known = True, staff("clerk")
    with django_capture_on_commit_callbacks(execute=True):
        answers = [
            Client().post("/portal/sign-up/", {"code": codes[0], "email": e}) for e in (known.email, "b@example.com")
        ]
    assert [each.url for each in answers] == ["/portal/login/"] * 2
    Client().post(re.search(r"http\S+", mailoutbox[0].body)[0], PASSWORD)
    assert User.objects.get().check_password("correct horse")


def test_a_login_adds_a_customer_and_keeps_its_details(codes):
    other = add_contract(customer="K2", point="P2").customer
    (client := signed_in(other)).post("/portal/sign-up/", {"code": codes[1]})
    assert User.objects.get().customers.count() == 2
    assert "required" in client.post(f"/portal/account/{other.pk}/", {"email_invoices": "on"}).text
    client.post(f"/portal/account/{other.pk}/", {"email_invoices": "on", "email": "N@example.com", "name": "Inny"})
    row = other.history.first()
    assert (row.email, row.email_invoices, row.name, row.history_user) == (
        "n@example.com",
        True,
        "Warsztat",
        User.objects.get(),
    )


def test_a_reset_link_works_once_and_tells_nothing(mailoutbox, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(tasks.mail_reset_link, "delay", tasks.mail_reset_link)
    User.objects.create_user("a@example.com", "old")
    with django_capture_on_commit_callbacks(execute=True):
        pages = [Client().post("/portal/forgotten/", {"email": f"{n}@example.com"}, follow=True) for n in "AAAb"]
    assert len({re.sub(r'value="\w{64}"', "", each.text) for each in pages}) == 1
    assert [each.to for each in mailoutbox] == [["a@example.com"]] * 2
    link, client = re.search(r"http\S+", mailoutbox[0].body)[0], Client()
    client.post(client.get(link).url, PASSWORD)
    assert User.objects.get().check_password(PASSWORD["new_password1"])
    assert "no longer works" in Client().get(link, follow=True).text
    assert [client.post("/portal/forgotten/").status_code for _ in range(7)][-2:] == [200, 429]


def test_sign_in_is_limited_for_each_client_and_a_header_does_not_help(client):
    tries = [client.post("/portal/login/", headers={"X-Real-IP": f"10.0.0.{n}"}).status_code for n in range(61)]
    assert (tries[-2:], client.post("/portal/login/", REMOTE_ADDR="10.0.0.1").status_code) == ([200, 429], 200)


def test_anonymising_leaves_no_trace_and_verify_passes(
    client, monkeypatch, django_capture_on_commit_callbacks, tmp_path
):
    given = {"name": "Jan Tajny", "email": "tajny@example.com", "address": "ul. Tajna 1", "phone": "600 700 800"}
    contract, day = add_contract(**given, end="2009-01-31"), date(2009, 2, 1)
    customer = contract.customer
    add_one_off(contract, "2009-01-05", "fee-0")
    add_states({"2008-12-31": 0, "2009-01-31": 1000})
    invoices = bill("2009-01-31", day)[0]
    add_states({"2009-01-31": 900})
    invoices += correcting.correct_amounts(customer, "Tajny miał rację", day)
    names = [pdfs.content_of(each) and each.pdf.file.name for each in invoices]
    signed_in(customer, "tajny@example.com")
    command("invite", "tajny@example.com")
    answers.receive(asked := Request(customer=customer, kind="complaint", text="Tajne", received_date=day))
    answers.answer(asked, False, "Panie Tajny", day)
    client.force_login(staff("clerk"))
    submit(client, admin_url(customer), postal_address="Tajna 2", reason="Tajny dzwonił")
    with pytest.raises(Refusal, match="not settled"):
        anonymising.check(customer, date(2040, 1, 1))
    paid = (str(entries.balance_of(customer)).replace(".", ","), f"020?20{invoices[0].number}?32JAN TAJNY")
    payments.import_payments("w.sta", swift(paid).encode(), [customer.utility])
    with pytest.raises(Refusal, match="until the end of 2031"):
        anonymising.check(customer, date(2031, 12, 31))

    monkeypatch.setattr(timezone, "now", lambda: datetime(2032, 1, 1, 12, tzinfo=UTC))
    client.force_login(User.objects.get(email__startswith="clerk"))
    with django_capture_on_commit_callbacks(execute=True):
        client.post(f"/admin/customers/{customer.pk}/anonymise/", {"reason": "Minął okres"})
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT t::text FROM {table} t WHERE t::text ~* 'tajn|600 700'")
            assert cursor.fetchall() == [], table
    assert not any(map(default_storage.exists, names))
    assert [path for path in tmp_path.rglob("*.*") if b"tajn" in path.read_bytes().lower()] == []
    assert "Invoices checked: 2" in command("verify")
    assert all(default_storage.exists(each.file.name) for each in pdfs.stored())
    assert '"pdf": null' in command("export_invoices", "--pdf-dir", tmp_path, "--ksef-dir", tmp_path)
    for url in (admin_url(invoices[1]), admin_url(type(invoices[0]), "changelist"), "/admin/history/"):
        assert client.get(url).status_code == 200
