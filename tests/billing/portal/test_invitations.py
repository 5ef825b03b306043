import json
import re
from datetime import timedelta

import pytest
from django.core.management import CommandError
from django.test import Client
from django.utils import timezone

from billing.accounts.invitations import invite_customers
from billing.accounts.models import Customer, CustomerLogin
from decisions.models import User
from tests.support import add_contract, bill, command, staff

pytestmark = pytest.mark.django_db
PASSWORD = {"new_password1": "zielony-licznik-7", "new_password2": "zielony-licznik-7"}


@pytest.fixture
def urls():
    add_contract(group="R", sirens=1, email="a@example.com", name="<b>Anna</b>")
    add_contract(group="R", sirens=1, email="b@example.com", customer="K2", point="P2")
    add_contract("energa", "R", "2009-01-01", sirens=1, email="a@example.com", customer="K3", point="P3")
    bill("2009-06-30")
    return {invoice["customer"]: invoice["url"] for invoice in json.loads(command("export_invoices"))}


def test_an_invited_customer_sees_their_own_invoices_only(urls, client):
    assert client.post(command("invite", "A@example.com").strip(), PASSWORD).url == "/portal/"
    client.logout()
    assert client.get(urls["K1"]).url.startswith("/portal/login/")
    client.post("/portal/login/", {"username": "A@Example.com", "password": PASSWORD["new_password1"]})
    page = client.get("/portal/").text
    assert {customer for customer, url in urls.items() if url in page} == {"K1", "K3"}
    assert "&lt;b&gt;Anna" in page
    assert client.get(urls["K1"])["Content-Type"] == "application/pdf"
    assert (
        client.get(urls["K2"]).status_code
        == client.get("/portal/invoices/999999999999999999999.pdf").status_code
        == 404
    )
    assert client.get("/admin/").url.startswith("/admin/login/")


def test_a_stored_pdf_has_no_other_way_out(urls, client):
    client.post(command("invite", "b@example.com").strip(), PASSWORD)
    client.get(urls["K2"])
    name = Customer.objects.get(code="K2").invoices.get().pdf.file.name
    for prefix in ("/admin/files/", "/media/", "/files/", "/static/"):
        assert client.get(prefix + name).status_code in (302, 404)


def test_a_link_works_once(urls, client):
    link = command("invite", "a@example.com").strip()
    assert client.post(link, {"new_password1": "123", "new_password2": "123"}).status_code == 200
    assert not User.objects.exists()
    client.post(link, PASSWORD)
    assert Client().get(link).status_code == 404


def test_a_link_expires(urls, client):
    [link] = invite_customers(Customer.objects.filter(code="K2"), None, timezone.now() - timedelta(days=15))
    assert client.get(link.url).status_code == 404


def test_correcting_the_address_ends_its_link(urls, client):
    link = command("invite", "b@example.com").strip()
    Customer.objects.filter(code="K2").update(email="c@example.com")
    assert client.get(link).status_code == 404


def test_an_unknown_address_is_refused():
    with pytest.raises(CommandError, match="No customer has"):
        command("invite", "nobody@example.com")


def test_a_clerks_link_cannot_take_over_a_login_that_reaches_further(urls, client):
    victim = staff("approver", "spomasz", "b@example.com")
    [link] = invite_customers(Customer.objects.filter(code="K2"), staff("clerk"), timezone.now())
    client.post(link.url, PASSWORD | {"password": "a guess"})
    assert User.objects.get(pk=victim.pk).check_password("correct horse")
    assert not CustomerLogin.objects.exists()
    assert client.post(link.url, {"password": "correct horse"}).url == "/portal/"


def test_a_clerk_invites_many_and_the_links_are_mailed(urls, client, settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    client.force_login(staff("clerk"))
    everyone = list(Customer.objects.values_list("pk", flat=True))
    client.post("/admin/accounts/customer/", {"action": "invite_many", "_selected_action": everyone})
    assert [message.to for message in mailoutbox] == [["a@example.com"], ["b@example.com"]]
    Client().post(re.search(r"http\S+", mailoutbox[0].body)[0], PASSWORD)
    assert [each.customer.code for each in CustomerLogin.objects.all()] == ["K1"]


def test_both_languages(client):
    assert client.get("/language/pl/?next=//example.com").url == "/"
    assert "Zaloguj się" in client.get("/portal/login/").text
    client.get("/language/en/")
    assert "Sign in" in client.get("/portal/login/").text
