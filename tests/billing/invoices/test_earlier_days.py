"""What a period takes from the days, contracts and tariffs before it."""

from decimal import Decimal

import pytest

from billing.accounts.contracts import hand_over
from billing.accounts.models import Customer, OpeningBalance
from billing.invoices.drafting.one_off_prices import price_one_off
from billing.metering.balance_file import import_balances
from common.messages import Refusal
from decisions.models import Utility
from tariffs.catalogue import Catalogue
from tariffs.models import NationalRate
from tests.messy import LATER, D, billed, charged, home, hours, kwh, plant, read
from tests.support import add_contract, add_one_off, add_states, approve, bill, change_terms, lines_of, new_version

pytestmark = pytest.mark.django_db


class TestTheCapacityFeesBracket:
    @pytest.mark.parametrize("declared", [{"annual_kwh": 450}, {}])
    def test_one_hour_is_missing_in_an_earlier_systems_days(self, declared):
        home(start="2026-01-01", billed_until="2026-05-31", **declared)
        hours("2026-01-01", "2026-06-30", ["2026-04-14T10"], kwh=lambda t: "0.7")
        billed("2026-06-30")
        assert charged("capacity") == Decimal("24.05")  # For 3039 kWh.

    def test_a_period_of_over_a_year_counts_a_years_share(self):
        for rate in NationalRate.objects.filter(valid_to="2026-12-31"):
            same = {name: getattr(rate, name) for name in ("kind", "annual_kwh_from", "value", "status")}
            NationalRate.objects.create(valid_from=D("2027-01-01"), valid_to=D("2027-12-31"), **same)
        home(start="2026-02-01", billing_months=12, by_readings=True)
        add_states({"2026-01-31": 0, "2027-02-12": 1218})
        bill("2027-02-28", D("2027-03-01"))
        assert charged("capacity") == 12 * Decimal("10.31")  # 1218 × 365/377 = 1179 kWh.

    def test_a_renewal_keeps_the_declared_use_while_days_are_unknown(self):
        home(start="2024-01-01", billed_until="2026-04-30", annual_kwh=3000, end="2026-05-31")
        home(start="2026-06-01")
        add_states({"2026-04-30": 0, "2026-05-31": 240, "2026-06-30": 480})
        billed("2026-06-30")
        assert charged("capacity") == 2 * Decimal("24.05")

    def test_a_renewal_is_held_if_none_was_declared(self):
        home(start="2024-01-01", billed_until="2026-05-31", end="2026-05-31")
        home(start="2026-06-01")
        add_states({"2026-05-31": 0, "2026-06-30": 240})
        assert "year's use, which is not known" in bill("2026-06-30", LATER)[1]["P1"]

    @pytest.mark.parametrize(("declared", "fee"), [(None, "4.29"), (Decimal(1000), "10.31")])
    def test_the_next_customer_declares_their_own(self, declared, fee):
        contract = home(annual_kwh=3000)
        successor = Customer.objects.create(utility=contract.customer.utility, code="K2", name="Nowak", address="a")
        hand_over(contract, D("2026-04-01"), successor, annual_kwh=declared)
        add_states({"2026-02-28": 0, "2026-03-31": 250, "2026-04-30": 280})
        billed("2026-04-30")
        assert charged("capacity", customer=successor) == Decimal(fee)


def test_a_renewal_inside_a_month_loses_no_month():
    home(start="2026-03-10", billing_months=2, end="2026-04-20")
    home(start="2026-04-21", end="2026-04-30")
    add_states({"2026-03-09": 0, "2026-04-30": 520})
    billed("2026-04-30")
    assert charged("trade") == 2 * Decimal("16.18")  # 22/31 + 1 months.
    assert charged("subscription") == 2 * Decimal("0.70") + Decimal("0.74")  # Each contract's April.


class TestAnotherLengthOfPeriod:
    @pytest.mark.parametrize("day", ["2026-04-01", "2026-03-10"])
    def test_it_ends_the_running_period(self, day):
        change_terms(home(start="2026-01-01", billing_months=12), day, billing_months=1)
        add_states({"2025-12-31": 0, "2026-03-31": 300, "2026-04-30": 400})
        assert [str(each.last_date) for each in billed("2026-04-30")] == ["2026-03-31", "2026-04-30"]
        assert charged("subscription") == 3 * Decimal("0.38") + Decimal("0.74")

    def test_from_reading_to_reading(self):
        change_terms(home(start="2026-01-01", billing_months=12, by_readings=True), "2026-04-01", billing_months=1)
        add_states({"2025-12-31": 0, "2026-03-27": 300, "2026-04-28": 400})
        assert [str(each.last_date) for each in billed("2026-04-30")] == ["2026-03-27", "2026-04-28"]


class TestAPeakThatIsReadOnTheThird:
    """Ten hours of 10 March are 10 kW over, and the register shows 12 kW over."""

    def excesses(self, april_kw=30):
        def load(start):
            is_busy = (start.month, start.day) == (3, 10) and 8 <= start.hour < 18
            return april_kw if (start.month, start.day, start.hour) == (4, 2, 9) else 70 if is_busy else 30

        hours("2026-03-01", "2026-04-30", kwh=load)
        add_states({"2026-04-03": 72, "2026-04-30": 35}, "max_kw")
        return [line[0] for invoice in billed("2026-04-30") for line in lines_of(invoice, "excess_power")]

    def test_april_pays_only_what_it_adds_to_march(self):
        plant()
        assert self.excesses() == ["100", "20"]

    def test_it_is_aprils_if_the_highest_hour_is(self):
        plant()
        assert self.excesses(april_kw=71) == ["100", "120"]

    def test_the_next_tenant_does_not_pay_it(self):
        plant(end="2026-03-31")
        plant("2026-04-01", customer="K2")
        assert self.excesses() == ["100"]


class TestMeasuredLossesOfAnIdlePlant:
    def test_they_are_billed(self):
        plant(losses="add", reactive=True)
        read({"2026-02-28": 0, "2026-03-31": 0}, inductive=0)
        add_states({"2026-02-28": 0, "2026-03-31": 400}, "loss_kwh")
        add_states({"2026-02-28": 0, "2026-03-31": 400}, "loss_kvarh")
        billed("2026-03-31")
        assert (kwh(), charged("reactive")) == ([400], Decimal("187.84"))  # 3 × 0.50 × (√(2 / 1.16) − 1) × 400

    def test_zones_share_them_by_hours(self):
        add_contract("demo", "B23", "2026-04-01", power_kw=200, losses="add", days_off="nie")
        for register in ("morning_peak", "afternoon_peak", "rest", "capacity_kwh"):
            add_states({"2026-03-31": 0, "2026-04-30": 0}, register)
        add_states({"2026-03-31": 0, "2026-04-30": 240}, "loss_kwh")
        section = billed("2026-04-30")[0].sections.get()
        assert section.kwh == {"morning_peak": "60", "afternoon_peak": "30", "rest": "150"}

    def test_they_cannot_be_subtracted(self):
        plant(losses="subtract")
        read({"2026-02-28": 0, "2026-03-31": 0})
        add_states({"2026-02-28": 0, "2026-03-31": 400}, "loss_kwh")
        assert "larger than the measured energy" in bill("2026-03-31", LATER)[1]["P1"]


def test_tg_phi_leaves_out_the_zones_without_an_inductive_register():
    add_contract("demo", "B23", "2026-03-01", power_kw=200)
    for register in ("morning_peak", "afternoon_peak", "rest", "capacity_kwh"):
        add_states({"2026-02-28": 0, "2026-03-31": 10000}, register)
    for register in ("inductive:morning_peak", "inductive:afternoon_peak"):
        add_states({"2026-02-28": 0, "2026-03-31": 6000}, register)
    billed("2026-03-31")
    assert charged("reactive") == Decimal("827.81")  # 0.50 × (√((1 + 0.6²) / 1.16) − 1) × 20000


def test_an_opening_deposit_counts_once_after_the_first_day_was_mended():
    for billed_until in ("2026-06-30", "2026-05-31"):
        home(start="2026-01-01", billed_until=billed_until, annual_kwh=2000, settlement="net_billing")
        outcome = import_balances("b.csv", b"point,month,deposit\nP1,2026-05,300\n", [Utility.named("demo")])
    assert "The balance of 2026-07-01 is removed" in str(outcome.warnings[0])
    assert OpeningBalance.objects.get().date == D("2026-06-01")
    add_states({"2026-05-31": 0, "2026-06-30": 500, "2026-07-31": 1000})
    add_states({"2026-05-31": 0, "2026-07-31": 0}, "export:all_day")
    assert [each.credited for each in billed("2026-07-31")] == [300, 0]


class TestAWaitingOneOff:
    @pytest.fixture
    def one_off(self):
        contract = add_contract("demo", "C11", "2026-03-01", power_kw=12)
        add_states({"2026-02-28": 0, "2026-03-31": 100})
        return add_one_off(contract, "2026-03-10", "fee-1")

    def test_it_takes_the_tariff_that_now_holds_on_its_day(self, one_off):
        draft = new_version("demo", "2026-03-01")
        first, own, *_ = draft.fees.all()
        first.delete()
        own.value = 100
        own.save()
        approve(draft)
        [invoice] = billed("2026-03-31")
        one_off.refresh_from_db()
        assert [line[2] for line in lines_of(invoice, "service")] == ["100.00"]
        assert (one_off.tariff, one_off.item, one_off.gross) == (draft, "fee-0", 123)

    def test_it_waits_if_that_tariff_lacks_it(self, one_off):
        draft = new_version("demo", "2026-03-05")
        draft.fees.all()[1].delete()
        approve(draft)
        assert lines_of(billed("2026-03-31")[0], "service") == []
        with pytest.raises(Refusal, match="does not have this item"):
            price_one_off(one_off, Catalogue())
