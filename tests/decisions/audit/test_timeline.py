import csv
import io

import pytest

from common.web import clock
from common.web.pages import admin_url
from decisions.admin import timeline
from tests.support import add_contract, form_data, pdf_text, staff, submit

pytestmark = pytest.mark.django_db


@pytest.fixture
def customer(client):
    customer = add_contract(name="=1+1").customer
    client.force_login(staff("clerk"))
    submit(client, admin_url(customer), name=" @SUM(A1)", reason="+48 <b>pomyłka</b>")
    client.force_login(staff("auditor"))
    return customer


def subjects(client, **filters):
    return [change.subject for change in client.get("/admin/history/", filters).context["changes"]]


def test_the_timeline_is_filtered_by_person_kind_and_date(client, customer):
    assert subjects(client, person="clerk@") == ["K1 @SUM(A1)", "Signed in."]
    assert subjects(client, kind="accounts.customer", since=clock.today(), until=clock.today()) == [
        "K1 @SUM(A1)",
        "K1 =1+1",
    ]
    assert subjects(client, kind="event.sign_in") == ["Signed in."] * 2
    assert subjects(client, until="2020-01-01") == subjects(client, since="wczoraj") == []


def test_exported_text_cannot_run_as_a_formula_and_the_export_is_logged(client, customer):
    text = client.get("/admin/history/?export=csv&kind=accounts.customer").content.decode("utf-8-sig")
    header, change, *others = csv.reader(io.StringIO(text), delimiter=";")
    assert change[1:4] + change[7:] == [
        "niedzica",
        "clerk@niedzica.example.com",
        "form",
        "name",
        "'=1+1",
        "'@SUM(A1)",
        "'+48 <b>pomyłka</b>",
    ]
    assert {row[3] for row in others} == {"import"}
    assert subjects(client, kind="event.export", person="auditor") == ["Exported: the history, as CSV (2 rows)"]


def test_the_pdf_holds_the_changes_up_to_a_limit(client, customer, monkeypatch):
    url = "/admin/history/?export=pdf&kind=accounts.customer"
    assert all(each in pdf_text(client.get(url).content) for each in ("=1+1", "@SUM(A1)", "<b>pomyłka</b>"))
    monkeypatch.setitem(timeline.MOST_EXPORTED, "pdf", 1)
    assert "Narrow the filter" in client.get(url).text


@pytest.mark.parametrize("first_change", [{"billed_until": "2009-01-31"}, {"terms-0-fuse_a": 25}])
def test_the_second_of_two_editors_is_told_and_overwrites_nothing(client, first_change):
    contract = add_contract()
    url = admin_url(contract)
    client.force_login(second := staff("clerk"))
    stale = form_data(client.get(url), end_date="2009-12-31", reason="x")
    client.force_login(staff("clerk", email="first@example.com"))
    submit(client, url, reason="y", **first_change)
    client.force_login(second)
    assert "first@example.com changed this" in client.post(url, stale).text
    contract.refresh_from_db()
    assert (contract.end_date, bool(contract.billed_until or contract.terms.get().fuse_a)) == (None, True)
