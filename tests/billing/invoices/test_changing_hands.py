"""Where a point passes from one customer or system to the next, nothing is billed twice or to the wrong one."""

from decimal import Decimal

import pytest

from billing.accounts.contracts import hand_over
from billing.accounts.models import Customer
from billing.invoices.corrections import correcting
from billing.metering.models import Finding
from tests.messy import LATER, D, billed, charged, correct, home, kwh, plant, read
from tests.support import add_meter_file, add_one_off, add_states, bill

pytestmark = pytest.mark.django_db


class TestAnEarlierSystem:
    @pytest.fixture
    def billed_to_an_estimate(self):
        home(start="2026-01-01", billed_until="2026-02-28", annual_kwh=3000)
        add_states({"2025-12-31": 1000})
        add_meter_file("point,date,register,value,kind\nP1,2026-02-28,all_day,2000,estimated")

    def test_its_estimate_does_not_give_way(self, billed_to_an_estimate):
        add_states({"2026-03-31": 1900})
        assert bill("2026-03-31", LATER)[0] == []
        assert Finding.objects.get().kind == Finding.Kind.GOES_DOWN

    def test_its_estimate_opens_the_first_period(self, billed_to_an_estimate):
        add_states({"2026-03-31": 2100})
        billed("2026-03-31")
        assert kwh() == [100]

    @pytest.mark.parametrize("opening_day", ["2026-02-28", "2026-03-01"])
    @pytest.mark.parametrize("declared", ["", 300])
    def test_its_first_day_counts_for_the_bracket(self, opening_day, declared):
        home(billed_until="2026-05-31", annual_kwh=declared)
        add_states({opening_day: 0, "2026-05-31": 920, "2026-06-30": 1205})
        billed("2026-06-30")
        assert charged("capacity") == Decimal("17.18")


@pytest.mark.parametrize("is_last_invoice_out", [True, False])
def test_a_state_that_goes_down_between_two_customers_holds(is_last_invoice_out):
    home(end="2026-03-31")
    home(start="2026-04-10", customer="K2")
    add_states({"2026-02-28": 1000, "2026-03-31": 1900})
    if is_last_invoice_out:
        billed("2026-03-31")
    add_states({"2026-04-10": 1200, "2026-04-30": 1400})
    assert bill("2026-04-30", LATER)[0] == []
    add_states({"2026-03-31": 1190})
    billed("2026-04-30")
    correct()
    assert kwh() == [190, 200]


def test_the_next_customer_pays_no_surcharge_for_the_last_ones_reduced_power():
    contract = plant(power_reduced=True)
    successor = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Nowy", address="a")
    hand_over(contract, D("2026-04-01"), successor)
    read({"2026-02-28": 0, "2026-03-31": 1000, "2026-04-30": 2000})
    billed("2026-04-30")
    assert [charged("network_fixed", customer__code=code) for code in ("K1", "K2")] == [1848, 60 * 28]


class TestOneOffItemsAfterAMove:
    @pytest.fixture(autouse=True)
    def scene(self):
        self.contract = home(start="2026-05-01")
        self.next = Customer.objects.create(utility=self.contract.customer.utility, code="K2", name="Nowy", address="a")
        add_states({"2026-04-30": 0, "2026-05-15": 50, "2026-05-31": 100, "2026-06-30": 200})

    def fees(self):
        return [charged("service", customer__code=code) for code in ("K1", "K2")]

    @pytest.mark.parametrize(("day", "fees"), [("2026-05-15", [120, 0]), ("2026-05-16", [0, 120])])
    def test_a_waiting_item_goes_by_its_day(self, day, fees):
        add_one_off(self.contract, day, "fee-0")
        hand_over(self.contract, D("2026-05-16"), self.next)
        billed("2026-05-31")
        assert self.fees() == fees

    @pytest.mark.parametrize(("day", "fees"), [("2026-05-28", [120, 0]), ("2026-06-02", [0, 120])])
    def test_so_does_one_on_an_invoice_to_the_wrong_buyer(self, day, fees):
        billed("2026-05-31")
        add_one_off(self.contract, day, "fee-0")
        [june] = billed("2026-06-30")
        correcting.correct_to_zero(june, "Nabywca", LATER, self.next)
        assert self.fees() == fees

    def test_a_waiting_item_passes_with_the_whole_contract(self):
        [may] = billed("2026-05-31")
        add_one_off(self.contract, "2026-06-03", "fee-0")
        correcting.correct_to_zero(may, "Nabywca", LATER, self.next)
        billed("2026-06-30")
        assert self.fees() == [0, 120]
