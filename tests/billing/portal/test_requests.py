from datetime import date, timedelta
from decimal import Decimal
from uuid import uuid4

import pytest

from billing.desk.models import Request
from billing.invoices.models import OneOff
from billing.ledger import entries
from common.web import clock
from common.web.pages import admin_url
from tests.support import add_contract, add_states, bill, signed_in, staff

NOW = date(2026, 4, 30)


@pytest.fixture
def contract(monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: NOW)
    contract = add_contract("demo", "G11", "2026-01-01", annual_kwh=2000)
    add_states({"2025-12-31": 1000, "2026-02-28": 1300})
    bill("2026-02-28")
    return contract


@pytest.fixture
def send(contract):
    client = signed_in(contract.customer)

    def post(kind, **values):
        """Twice, as an impatient person does. Gives the errors."""
        values["form_key"] = uuid4()
        page = [client.post(f"/portal/requests/{kind}/", values) for _ in range(2)][0]
        return (
            " ".join(each for errors in page.context["form"].errors.values() for each in errors) if page.context else ""
        )

    post.client = client
    return post


@pytest.fixture
def answer(client):
    client.force_login(staff("clerk", "demo"))

    def post(do, query="", **values):
        for _ in range(2):
            client.post(admin_url(Request.objects.get()) + query, {"do": do, "answer": "Tak <b>jest</b>", **values})
        return client.get(admin_url(Request.objects.get()))

    return post


def test_a_reading_is_checked_at_once_and_then_billed(send, answer):
    for day, value, cause in (
        (NOW, 1299, "less than the last"),
        (NOW, 16000, "far above"),
        ("2026-02-28", 1400, "invoiced"),
        ("2026-05-01", 1400, "future"),
    ):
        assert cause in send("reading", date=day, **{"state:all_day": value})
    assert send("reading", date=NOW, **{"state:all_day": "1 610,0"}) == ""
    answer("grant")
    section = bill(str(NOW), NOW)[0][0].sections.get()
    assert (section.kwh, section.readings[0]["closing"]["kind"]) == ({"all_day": "310"}, "customer")
    assert "Tak &lt;b&gt;jest" in send.client.get("/portal/requests/").text


def test_another_group_names_the_clause_and_is_granted_as_an_exception(contract, send, answer):
    assert "Select a valid choice" in send("terms", group="C11", date="2026-05-01")
    assert "A group holds for 12 months" in send("terms", group="G12", date="2026-05-01")
    assert send("terms", group="G12", date="2026-05-01", sure="on") == ""
    answer("grant")
    assert [(each.group, bool(each.override_reason)) for each in contract.terms.all()] == [
        ("G11", False),
        ("G12", True),
    ]


def test_a_change_of_use_that_is_granted_is_kept_for_forecasts(contract, send, answer):
    assert "has no forecasts" in send.client.get("/portal/requests/use/").text
    add_contract("demo", "G11", "2026-01-01", forecast_months=1)
    values = {"date": "2026-05-01", "annual_kwh": 7300, "text": "Pompa ciepła"}
    assert "outside the contract" in send("use", **values | {"date": "2025-12-31"})
    assert "greater than or equal to 0" in send("use", **values | {"annual_kwh": -1})
    assert (send("use", **values), contract.reported_changes.count()) == ("", 0)
    answer("grant")
    assert list(contract.reported_changes.values_list("valid_from", "annual_kwh")) == [(date(2026, 5, 1), 7300)]


def test_an_overpayment_is_refunded_once(contract, send, answer):
    entries.add(contract.customer, "payment", NOW, -entries.balance_of(contract.customer) - 50)
    account = "78 9990 0000 0000 0000 0000 0002"
    assert "it is 50.00" in send("refund", amount="50,01", account=account)
    assert "not a valid account" in send("refund", amount="20", account=account[:-1] + "3")
    send("refund", amount="20", account=account)
    assert "it is 30.00" in send("refund", amount="50", account=account)
    answer("grant")
    assert entries.balance_of(contract.customer) == -30


@pytest.mark.parametrize(("do", "count"), [("grant", 2), ("decline", 1)])
def test_a_complaint_that_is_granted_is_corrected(contract, send, answer, do, count):
    send("complaint", invoice=contract.customer.invoices.get().pk, text="Za dużo")
    add_states({"2026-02-28": 1200})
    assert answer(do).context["proposed"] is None
    assert (contract.customer.invoices.count(), Request.objects.get().deadline) == (count, NOW + timedelta(14))


def test_a_bonus_is_granted_and_a_late_answer_proposes_another(send, answer, client, monkeypatch):
    send("bonus", date=NOW, text="Nikt nie odebrał")
    monkeypatch.setattr(clock, "today", lambda: NOW + timedelta(33))
    page = answer("grant")
    assert Request.objects.get().status == "open"
    key = next(key for key, (_, item) in page.context["bonus"].items.items() if "Nieprzyjęte" in str(item.title))
    facts = {"count": 1, "form_key": uuid4()}
    shown = client.post(f"{admin_url(Request.objects.get())}?item={key}", {"do": "grant", "answer": "x", **facts})
    assert not OneOff.objects.exists()
    proposed = answer("grant", f"?item={key}", shown=shown.context["bonus"].shown, **facts).context["proposed"]
    answer("late")
    late, claimed = OneOff.objects.all()
    assert (late.facts, late.gross) == ({"count": "3"}, proposed.gross)
    assert abs(late.gross - claimed.gross * 3 / 5) < Decimal("0.02")  # 3 × 1/250 of the wage, against 1/50.


def test_an_earlier_customers_reading_is_not_told():
    add_contract(end="2009-01-31")
    add_states({"2009-01-31": 9244})
    client = signed_in(add_contract(customer="K2", start="2009-03-01").customer)
    page = client.post("/portal/requests/reading/", {"date": "2009-03-31", "state:all_day": 1, "form_key": uuid4()})
    assert page.status_code == 302


def test_hourly_prices_need_a_meter_that_records_hours(send):
    assert "records every hour" in send("terms", group="G11d", date="2027-01-01")
