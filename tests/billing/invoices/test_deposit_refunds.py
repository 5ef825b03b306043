"""A prosumer's deposit on a change of seller, and after the month's price is corrected."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from billing.accounts.models import Customer
from billing.invoices.corrections import review
from billing.invoices.models import Discrepancy, Invoice
from common.messages import Message, Refusal
from common.web import clock
from common.web.pages import admin_url
from tariffs.models import MarketPrices, Tariff
from tests.messy import LATER, billed, correct, home, market, standing
from tests.support import add_states, approve, form_data, new_version, staff, submit

pytestmark = pytest.mark.django_db
LEAVES = {"end": "2026-06-30", "changes_seller": "tak"}


@pytest.fixture
def clerk(client, monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: LATER)
    client.force_login(staff("clerk", "demo"))
    return client


@pytest.fixture
def refunds_from_july(clerk):
    draft = new_version("demo", "2026-06-01", previous=Tariff.objects.get(groups__code="G11d"))
    submit(clerk, admin_url(draft.rules.get(kind="net_billing")), seller_change_from="01.07.2026", reason="Ustawa")
    approve(draft)


def prosumer(kwh=100, **terms):
    """June's 1000 kWh deposit 246.00, of which 40.00 is refundable. 100 kWh cost 75.20."""
    contract = home(start="2026-06-01", settlement="net_billing", **terms)
    add_states({"2026-05-31": 0, "2026-06-30": kwh})
    add_states({"2026-05-31": 0, "2026-06-30": 1000}, "export:all_day")
    market(m06=200)
    return contract


def credits(invoice):
    return [each["amount"] for each in invoice.credits]


def notes(invoice):
    return " ".join(str(Message.from_json(each)) for each in invoice.sections.get().notes)


def differences():
    review.review_some(10)
    return [each.after - each.before for each in Discrepancy.objects.order_by("invoice__last_date")]


@pytest.mark.usefixtures("refunds_from_july")
class TestChangeOfSeller:
    @pytest.mark.parametrize(
        ("kwh", "expected", "lapsed"), [(100, ["75.20", "40.00"], "130.80"), (300, ["225.61", "20.39"], "0.00")]
    )
    def test_what_is_left_is_refunded_up_to_its_cap(self, kwh, expected, lapsed):
        prosumer(kwh, **LEAVES)
        [invoice] = billed("2026-06-30")
        assert (credits(invoice), invoice.sections.get().closing) == (expected, [])
        assert invoice.gross - invoice.to_pay == sum(map(Decimal, expected))
        assert f"lapsed {lapsed}, closing 0.00" in notes(invoice)

    def test_only_the_last_invoice_refunds_and_each_month_has_its_own_cap(self):
        prosumer(end="2026-07-15", changes_seller=True)
        add_states({"2026-07-15": 100})
        add_states({"2026-07-15": 1500}, "export:all_day")
        market(m07=100)
        assert list(map(credits, billed("2026-07-31"))) == [["75.20"], ["50.00"]]

    def test_a_clerk_ends_the_contract_so(self, clerk):
        contract = prosumer()
        Customer.objects.create(utility=contract.customer.utility, code="K2", name="Następny", address="a")
        url = reverse("end_contract", args=[contract.pk])
        values = {"day": "2026-06-30", "changes_seller": "on", "reason": "Zmiana"}
        assert "there is no next customer" in clerk.post(url, {**values, "successor": "K2"}).text
        clerk.post(url, values)
        assert credits(Invoice.objects.get()) == ["75.20", "40.00"]

    def test_one_that_is_entered_late_brings_up_a_correction(self, clerk):
        contract = prosumer(end="2026-06-30")
        assert credits(billed("2026-06-30")[0]) == ["75.20"]
        submit(clerk, admin_url(contract), changes_seller="on", reason="Zmiana")
        assert "Invoices to correct" in clerk.get(admin_url(contract)).text
        assert differences() == [Decimal("-40.00")]

    def test_a_corrected_price_changes_the_refund(self):
        prosumer(**LEAVES)
        billed("2026-06-30")
        market(m06=190)
        assert differences() == [Decimal("2.00")]


def test_before_the_rules_day_the_invoice_says_why_nothing_is_refunded():
    prosumer(**LEAVES)
    [invoice] = billed("2026-06-30")
    assert (credits(invoice), "only from 2027-01-17" in notes(invoice)) == (["75.20"], True)


def test_a_change_of_seller_needs_a_last_day():
    with pytest.raises(Refusal, match="column changes_seller: A change of seller needs the contract's last day"):
        home(changes_seller="yes")


class TestCorrectedPrice:
    def test_a_typed_one_corrects_its_month_and_those_that_its_deposit_paid(self, clerk):
        prosumer()
        add_states({"2026-07-31": 500, "2026-08-31": 600})
        add_states({"2026-08-31": 1000}, "export:all_day")
        assert list(map(credits, billed("2026-08-31"))) == [["75.20"], ["170.80"], []]
        submit(clerk, admin_url(MarketPrices.objects.get()), price="190,00", reason="Korekta PSE")
        assert differences() == [0, Decimal("12.30")]  # June costs the same, but leaves less.
        correct()
        assert (list(map(credits, standing())), differences()) == ([["75.20"], ["158.50"], []], [])

    def test_a_month_is_typed_once(self, clerk):
        url = admin_url(MarketPrices, "add")
        submit(clerk, url, series="rcem", date="2026-06-11", price="331,39")
        stored = MarketPrices.objects.get()
        assert (stored.date, stored.is_monthly, stored.prices) == (date(2026, 6, 1), True, [Decimal("331.39")])
        for values, cause in (({"price": 1}, "already has a price"), ({"price": "dużo"}, "number")):
            sent = form_data(clerk.get(url), series="rcem", date="2026-06-30", **values)
            assert cause in str(clerk.post(url, sent).context["errors"])
