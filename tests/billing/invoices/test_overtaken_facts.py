"""A later fact settles an earlier one, and takes nothing from it that was true."""

from decimal import Decimal

import pytest

from billing.accounts.models import OpeningBalance
from billing.invoices.corrections import review
from billing.invoices.models import Discrepancy
from billing.ledger import entries
from billing.ledger.models import Entry
from billing.ledger.payments import import_payments
from billing.metering import meters
from billing.metering.balance_file import import_balances
from billing.metering.models import IntervalDay, Meter
from common import warsaw
from common.messages import Refusal
from common.period import Period
from tests.billing.ledger.test_statements import swift
from tests.messy import LATER, D, billed, charged, correct, home, hours, kwh, market, plant, read
from tests.support import add_contract, add_meter_file, add_states, approve, bill, command, hourly_file, new_version

pytestmark = pytest.mark.django_db
MARCH = Period(D("2026-03-01"), D("2026-03-31"))


class TestTheDayOfAnExchange:
    @pytest.fixture(autouse=True)
    def exchanged(self):
        point = home(annual_kwh=3000).point
        self.imported("2026-02-28,1000,OLD")
        new = Meter(point=point, number="NEW", installed_date=D("2026-03-16"))
        meters.exchange(new, [("all_day", Decimal(1155), Decimal(0))], "physical")

    def imported(self, *rows):
        return add_meter_file("point,register,date,value,meter\n" + "\n".join(f"P1,all_day,{row}" for row in rows))

    @pytest.mark.parametrize("row", ["2026-03-16,5,NEW", "2026-03-16,1150,OLD", "2026-03-16,5,"])
    def test_a_files_state_of_another_hour_loses_nothing(self, row):
        [warning] = self.imported(row, "2026-03-31,155,NEW").warnings
        billed("2026-03-31")
        assert kwh() == [310]
        assert "is kept" in str(warning)

    def test_the_same_states_need_no_warning(self):
        assert self.imported("2026-03-16,0,NEW", "2026-03-16,1155,OLD").warnings == []


class TestCoarserValuesOverQuarterHours:
    """On 10 March, ten hours have one quarter at 100 kW, and a quarter of the night is missing."""

    @staticmethod
    def quarter(start):
        return 25 if (start.day, start.minute) == (10, 0) and 8 <= start.hour < 18 else 5

    @pytest.fixture(autouse=True)
    def with_a_gap(self):
        plant()
        starts = [warsaw.quarter_start(each) for each in warsaw.quarters(MARCH)]
        known = [each for each in starts if (each.day, each.hour, each.minute) != (10, 2, 15)]
        add_meter_file("start,kwh\n" + "\n".join(f"{each.isoformat()},{self.quarter(each)}" for each in known), "P1")

    def hours(self, **at_night):
        def hour(start):
            usual = self.quarter(start) + 15
            return at_night.get(f"h{start.hour}", usual) if start.day == 10 else usual

        return add_meter_file(hourly_file(MARCH, kwh=hour), "P1")

    @pytest.mark.parametrize(("at_night", "total"), [({}, 680), ({"h2": 10}, 670), ({"h4": "21.001"}, "681.001")])
    def test_hours_fill_the_gap_and_keep_the_peaks(self, at_night, total):
        self.hours(**at_night)
        billed("2026-03-31")
        assert charged("excess_power") == 10 * 40 * 28
        assert IntervalDay.objects.get(date="2026-03-10").total_kwh == Decimal(total)
        assert self.hours(**at_night).counts["same"] == 31

    def test_a_daily_total_fills_the_gap_and_keeps_the_peaks(self):
        add_meter_file("date,kwh\n2026-03-10,680", "P1")
        billed("2026-03-31")
        assert (charged("excess_power"), kwh()) == (10 * 40 * 28, [743 * 20 + 200])

    def test_a_daily_total_cannot_contradict_a_whole_day(self):
        with pytest.raises(Refusal, match="another total"):
            add_meter_file("date,kwh\n2026-03-11,500", "P1")


@pytest.mark.parametrize(("real_kw", "excess"), [(58, 0), (75, 4200)])
def test_an_estimated_peak_gives_way_to_the_real_one(real_kw, excess):
    plant()
    read({"2026-02-28": 0, "2026-03-31": 10000, "2026-04-30": 20000, "2026-05-31": 30000})
    add_meter_file("point,date,register,value,kind\nP1,2026-03-31,max_kw,75,estimated")
    billed("2026-04-30")
    assert charged("excess_power") == 4200
    add_states({"2026-05-31": real_kw}, "max_kw")
    billed("2026-05-31")
    review.review_some(10)
    assert Discrepancy.objects.count() == 1
    correct()
    assert charged("excess_power") == excess


def test_a_renewal_waits_for_the_deposit():
    home(start="2026-06-01", end="2026-06-30", settlement="net_billing", annual_kwh=2000)
    home(start="2026-07-01", settlement="net_billing", annual_kwh=2000)
    add_states({"2026-05-31": 100, "2026-06-30": 200, "2026-07-31": 500})
    add_states({"2026-06-30": 1000, "2026-07-31": 1000}, "export:all_day")
    market(m06=200, m07=200)
    assert bill("2026-07-31", LATER)[0] == []
    add_states({"2026-05-31": 0}, "export:all_day")
    assert billed("2026-07-31")[-1].to_pay == Decimal("255.87")


def test_a_later_nip_leaves_a_consumers_interest_alone():
    customer = home(annual_kwh=2000).customer
    add_states({"2026-02-28": 0, "2026-03-31": 1000})
    [invoice], _ = bill("2026-03-31", D("2026-04-01"))
    entries.add(customer, Entry.Kind.PAYMENT, D("2026-06-30"), -invoice.to_pay)
    add_contract("demo", "C11", "2026-09-01", point="P2", power_kw=10, nip="5260250274")
    assert "24.86" in command("export_accounts", "--on", "2026-09-30")  # 1290.60 × 9.25% × 76 ÷ 365


@pytest.mark.parametrize(
    ("first", "second", "last_read"),
    [
        ({"by_readings": True}, {"by_readings": True}, ("2026-03-27", "2026-04-03")),
        ({"end": "2026-03-31"}, {"billing_months": 2}, ("2026-03-31", "2026-04-30")),
    ],
)
def test_joint_points_share_a_tg_phi_across_a_new_crk(first, second, last_read):
    draft = new_version("demo", "2026-04-01")
    for rule in draft.rules.filter(kind="reactive_price"):
        rule.parameters["price"] = "501.00"
        rule.save()
    approve(draft)
    joint = {"joint_invoice": True, "joint_reactive": True, "reactive": True}
    plant(**first, **joint)
    plant(point="P2", **second, **joint)
    read({"2026-02-28": 0, last_read[0]: 12000}, inductive="0.9")
    read({"2026-02-28": 0, last_read[1]: 12000}, point="P2", inductive="0.1")
    billed(last_read[1])
    assert charged("reactive") == Decimal("1373.21")  # 3 × 0.501 × 24000 × (√(1.25 / 1.16) − 1)


class TestAPeakReadAfterItsMonth:
    """The power is 60 kW, at 28 zł. A register of 72 kW comes to 120 kW."""

    @staticmethod
    def ten_hours_over(**kw_by_month):
        def kwh(start):
            over = kw_by_month.get(f"m{start.month}")
            return 60 + over if over and start.day == 10 and 8 <= start.hour < 18 else 20

        return kwh

    @pytest.mark.parametrize("months", [1, 2])
    @pytest.mark.parametrize("days", [("03-31", "04-30", "05-31"), ("04-03", "05-03", "06-03")])
    def test_each_month_pays_its_own(self, days, months):
        plant(billing_months=months)
        hours("2026-03-01", "2026-06-30", kwh=self.ten_hours_over(m3=6, m4=6, m5=6))
        add_states({f"2026-{day}": 72 for day in days}, "max_kw")
        billed("2026-06-30")
        assert charged("excess_power") == 3 * 120 * 28

    @pytest.mark.parametrize("day", ["2026-03-31", "2026-04-02"])
    def test_the_last_one_of_a_contract(self, day):
        plant(end="2026-03-31")
        hours("2026-03-01", "2026-03-31", kwh=self.ten_hours_over(m3=6))
        add_states({day: 72}, "max_kw")
        billed("2026-03-31")
        assert charged("excess_power") == 120 * 28

    def test_its_rest_comes_on_top_of_the_next_months_excess(self):
        plant()
        hours("2026-03-01", "2026-04-30", kwh=self.ten_hours_over(m3=10, m4=5))
        add_states({"2026-04-03": 72}, "max_kw")
        billed("2026-04-30")
        assert charged("excess_power") == (120 + 50) * 28

    @pytest.mark.parametrize("day", ["2026-03-31", "2026-04-03"])
    def test_one_that_the_intervals_show_too(self, day):
        plant()
        hours("2026-03-01", "2026-04-30", kwh=lambda at: 72 if f"{at:%m-%d %H}" == "03-10 09" else 20)
        add_states({day: 72}, "max_kw")
        billed("2026-04-30")
        assert charged("excess_power") == 120 * 28

    def test_a_month_pays_for_one_peak(self):
        plant()
        hours("2026-03-01", "2026-04-30", kwh=lambda at: 66 if f"{at:%m-%d %H}" in ("03-10 09", "03-30 09") else 20)
        add_states({"2026-03-27": 72, "2026-04-27": 72}, "max_kw")
        billed("2026-04-30")
        assert charged("excess_power") == 120 * 28


@pytest.mark.parametrize("mended", ["P1,2026-04,500,", "P1,2026-05,500,2026-07-01"])
def test_an_opening_deposit_with_a_mended_cell_is_not_doubled(mended):
    utility = home(start="2026-01-01", billed_until="2026-05-31", settlement="net_billing").customer.utility

    def imported(*rows):
        return import_balances("salda.csv", "\n".join(["point,month,deposit,date", *rows]).encode(), [utility])

    imported("P1,2026-05,500,")
    with pytest.raises(Refusal, match="An equal balance is stored"):
        imported(mended)
    assert OpeningBalance.objects.count() == 1
    assert imported("P1,2026-05,500,", mended).counts["new"] == 1


def test_a_typed_payment_is_not_booked_again_from_the_statement():
    customer = home(annual_kwh=2000).customer
    add_states({"2026-02-28": 0, "2026-03-31": 100})
    [invoice], _ = bill("2026-03-31", D("2026-03-05"))
    entries.add(customer, Entry.Kind.PAYMENT, D("2026-03-06"), -invoice.to_pay)
    statement = swift((str(invoice.to_pay).replace(".", ","), invoice.number))
    outcome = import_payments("w.sta", statement.encode(), [customer.utility])
    assert (outcome.counts["waiting"], entries.balance_of(customer)) == (1, 0)
