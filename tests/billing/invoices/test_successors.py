"""What a contract takes over from an earlier system, an earlier contract or a wrong buyer."""

from decimal import Decimal

import pytest

from billing.accounts.contracts import hand_over
from billing.accounts.models import Customer, OpeningBalance
from billing.invoices.corrections import correcting, review
from tests.messy import LATER, D, billed, charged, correct, home, kwh, paid
from tests.support import (
    add_contract,
    add_states,
    change_terms,
    command,
)

pytestmark = pytest.mark.django_db


class TestAnotherBuyerOnAJointInvoice:
    @pytest.fixture
    def right(self):
        for point, months in (("P1", 1), ("P2", 6)):
            add_contract("demo", "G11", "2026-03-01", point=point, billing_months=months, joint_invoice=True)
            add_states({"2026-02-28": 0, "2026-08-31": 1840}, point=point)
        july = next(each for each in billed("2026-08-31") if each.last_date == D("2026-07-31"))
        right = Customer.objects.create(utility=july.utility, code="K2", name="Właściwy", address="a")
        correcting.correct_to_zero(july, "Nabywca", LATER, right)
        return right

    def test_the_contract_passes_from_july(self, right):
        assert str(right.contracts.get().start_date) == "2026-07-01"

    def test_a_mended_reading_is_corrected(self, right):
        add_states({"2026-03-31": 100})
        review.review_some(10)
        correct()
        command("verify")


def test_an_opening_deposit_passes_to_the_renewal():
    terms = {"billing_months": 1, "settlement": "net_billing"}
    old = add_contract("demo", "G11", "2026-01-01", billed_until="2026-05-31", annual_kwh=2000, **terms)
    balance = OpeningBalance(contract=old, month=D("2026-05-01"), left=Decimal(500))
    balance.full_clean()
    balance.save()
    add_contract("demo", "G11", "2026-01-01", end="2026-05-31")
    add_contract("demo", "G11", "2026-06-01", annual_kwh=2000, **terms)
    add_states({"2026-05-31": 0, "2026-06-30": 100})
    add_states({"2026-05-31": 0, "2026-06-30": 0}, "export:all_day")
    assert billed("2026-06-30")[0].credited == Decimal("75.20")


class TestYearlyUse:
    def test_an_earlier_systems_days_in_another_group_count(self):
        contract = add_contract(
            "demo", "G11", "2026-01-01", billing_months=1, billed_until="2026-05-31", annual_kwh=450
        )
        change_terms(contract, "2026-06-01", group="G12")
        add_states({"2025-12-31": 0, "2026-05-31": 3000})
        for zone in ("day", "night"):
            add_states({"2026-05-31": 0, "2026-06-30": 100}, zone)
        billed("2026-06-30")
        assert charged("capacity") == Decimal("24.05")  # 3200 kWh


def test_a_mistyped_billed_until_can_be_mended():
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 310, "2009-02-28": 590})
    billed("2009-02-28")
    add_contract(billed_until="2009-01-31")
    correct()
    add_contract(billed_until="2008-12-31")
    billed("2009-02-28")
    assert sum(kwh()) == 590


def test_the_next_customer_is_not_billed_for_an_earlier_systems_days():
    contract = add_contract(billed_until="2009-01-31")
    successor = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Nowy", address="a")
    hand_over(contract, D("2009-01-20"), successor)
    add_states({"2008-12-31": 0, "2009-01-31": 310, "2009-02-28": 590})
    billed("2009-02-28")
    assert kwh() == [280]


def test_wrong_buyer_with_a_forecast_wholly_before_the_first_day():
    contract = home(billing_months=6, forecast_months=1, annual_kwh=3000)
    other = home(customer="K2", point="P2", start="2027-06-01").customer
    billed("2026-03-31")
    contract.start_date = D("2026-04-01")
    contract.end_date = D("2026-08-31")
    contract.save()
    add_states({"2026-03-31": 0, "2026-08-31": 1500})
    [settlement] = billed("2026-08-31")
    whole = paid("K1")
    correcting.correct_to_zero(settlement, "Inny nabywca", LATER, other)
    correct()
    command("verify")
    assert paid("K1") == 0
    assert abs(paid("K2") - whole) <= Decimal("0.01")  # K2 gets one invoice for two, and each rounds its VAT.
