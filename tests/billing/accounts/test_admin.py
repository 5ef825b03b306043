from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from billing.accounts.models import Contract, Customer, DeliveryPoint
from billing.metering.models import Reading
from common.web.pages import admin_url
from decisions.models import Utility
from tests.support import add_contract, add_states, bill, form_data, staff

pytestmark = pytest.mark.django_db


@pytest.fixture
def send(client):
    client.force_login(staff("clerk"))
    return lambda url, **values: client.post(url, form_data(client.get(url), **values))


def test_a_contract_typed_in_is_billed(send):
    send(admin_url(Customer, "add"), code="K1", name="Warsztat", address="Łódź")
    send(admin_url(DeliveryPoint, "add"), code="P1", address="Hala")
    point = DeliveryPoint.objects.get().pk
    contract = {"customer": Customer.objects.get().pk, "point": point, "start_date": "01.01.2009"}
    assert "Its groups: C11" in send(admin_url(Contract, "add"), **contract, **{"terms-0-group": "X"}).text
    assert send(admin_url(Contract, "add"), **contract, **{"terms-0-group": "c11"}).status_code == 302
    assert "Another contract covers" in send(admin_url(Contract, "add"), **contract, **{"terms-0-group": "C11"}).text
    for day, value in (("2008-12-31", "0"), ("2009-01-31", "99,5")):
        send(admin_url(Reading, "add"), point=point, date=day, register="all_day", value=value)
    assert str(bill("2009-01-31")[0][0].net) == "37.64"


def test_later_terms_are_added_and_invoiced_days_are_kept(send):
    contract = add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 1})
    bill("2009-01-31")
    url, later = (
        admin_url(contract),
        {"terms-TOTAL_FORMS": 2, "terms-1-group": "C21", "terms-1-price_set": "end_user", "reason": "Aneks"},
    )
    assert "have been invoiced" in send(url, end_date="2009-01-15", reason="x").text
    assert "same day" in send(url, **later).text
    assert send(url, **later, **{"terms-1-valid_from": "2010-03-01"}).status_code == 302
    assert {day: terms.group for day, terms in contract.terms_by_date().items()} == {
        date(2009, 1, 1): "C11",
        date(2010, 3, 1): "C21",
    }


def test_a_taken_code_is_an_error_on_the_form(send):
    add_contract()
    other = add_contract(customer="K2", point="P2").customer
    assert "already exists" in send(admin_url(other), code="K1", reason="x").text


def test_a_record_cannot_be_moved_to_another_utility(send):
    customer = add_contract().customer
    send(admin_url(customer), utility=Utility.named("spomasz").pk, name="Inny", reason="x")
    assert Customer.objects.values_list("utility__slug", "name").get() == ("niedzica", "Inny")


def test_a_held_contract_can_be_deleted_and_an_invoiced_one_cannot(send, client):
    held, invoiced = add_contract(), add_contract(group="R", sirens=1, point="P2")
    bill("2009-06-30")
    for contract in (held, invoiced):
        client.post(admin_url(contract, "delete"), {"post": "yes", "reason": "Pomyłka"})
    assert list(Contract.objects.all()) == [invoiced]


def test_an_upload_shows_its_errors_in_polish_and_stores_nothing(send, client, settings):
    settings.LANGUAGE_CODE = "pl"
    add_contract()
    file = SimpleUploadedFile(
        "stany.csv", b"punkt;data;strefa;stan\nP1;31.01.2009;all_day;1\nP1;28.02.2009;all_day;<x>"
    )
    page = client.post(admin_url(Reading, "upload"), {"file": file}, follow=True).text
    assert "stany.csv, wiersz 3, kolumna stan: „&lt;x&gt;” nie jest liczbą." in page
    assert not Reading.objects.exists()
