"""What is settled over a month, a period or several points does not depend on how invoices cut the days."""

from decimal import Decimal

import pytest

from billing.invoices.corrections import review
from billing.invoices.models import Discrepancy
from common.period import DAY
from tests.messy import D, billed, charged, correct, hours, market, plant, read, standing
from tests.support import (
    add_contract,
    add_states,
    command,
    lines_of,
)

pytestmark = pytest.mark.django_db
JOINT = {"joint_invoice": True, "joint_reactive": True, "reactive": True}


class TestJointReactive:
    @pytest.mark.parametrize("prosumer", ["P1", "P2"])
    def test_a_prosumers_second_month_counts(self, prosumer):
        for point in ("P1", "P2"):
            own = {"settlement": "net_metering", "installation_kw": 20} if point == prosumer else {}
            plant(point=point, billing_months=2, **JOINT, **own)
            read({"2026-02-28": 0, "2026-03-31": 10000, "2026-04-30": 20000}, point, inductive="0.4", export="0")
        billed("2026-04-30")
        assert charged("reactive") == 0  # 16000 / 40000 = 0.4

    def test_points_read_on_the_27th_and_the_3rd(self):
        for point, day, share in (("P1", "2026-03-27", "0.8"), ("P2", "2026-04-03", "0")):
            plant(point=point, by_readings="tak", **JOINT)
            read({"2026-02-28": 0, day: 10000}, point, inductive=share)
        billed("2026-04-03")
        assert charged("reactive") == 0  # 8000 / 20000

    def test_points_whose_periods_differ(self):
        for point, months, share in (("P1", 1, "0.8"), ("P2", 2, "0")):
            plant(point=point, billing_months=months, **JOINT)
            read({"2026-02-28": 0, "2026-03-31": 10000, "2026-04-30": 20000}, point, inductive=share)
        billed("2026-04-30")
        assert charged("reactive") == 0  # 0.4 in each month, and in both.

    @pytest.mark.parametrize(
        "points",
        [
            [("2026-03-01", 1), ("2026-03-01", 2), ("2026-03-01", 6)],
            [("2026-03-01", 2), ("2026-04-01", 2)],
            [("2026-04-01", 2), ("2026-03-01", 2), ("2026-03-16", 1)],
        ],
    )
    def test_each_period_is_paid_for_once(self, points):
        for place, (start, months) in enumerate(points):
            plant(start, point=f"P{place}", end="2026-08-31", billing_months=months, **JOINT)
            read({D(start) - DAY: 0, "2026-08-31": 184000}, f"P{place}", inductive="0", capacitive="0.01")
        billed("2026-08-31")
        lines = [line for each in standing() for line in lines_of(each, "capacitive")]
        assert sum(Decimal(quantity) for quantity, _, _ in lines) == Decimal("1.840") * len(points)


class TestAMonthInTwoPeriods:
    """Ten hours 20 kW over on 10 June, and ten more on 24 June: the month pays 10 × 20 × 28."""

    def load(self):
        hours("2026-06-01", "2026-06-30", kwh=lambda t: 80 if t.day in (10, 24) and 8 <= t.hour < 18 else 30)

    def test_an_end_that_is_withdrawn(self):
        plant("2026-06-01", end="2026-06-15")
        self.load()
        billed("2026-06-15")
        plant("2026-06-01", end="2026-12-31")
        billed("2026-06-30")
        correct()
        assert charged("excess_power") == 5600

    def test_from_reading_to_reading(self):
        plant("2026-06-01", by_readings="tak", end="2026-06-30")
        self.load()
        add_states({"2026-05-31": 0, "2026-06-20": 14900})
        billed("2026-06-30")
        assert charged("excess_power") == 5600

    def test_reactive_energy_after_an_end_that_is_withdrawn(self):
        plant("2026-06-01", end="2026-06-15", reactive=True)
        read({"2026-05-31": 0, "2026-06-15": 10000, "2026-06-30": 20000})
        add_states({"2026-05-31": 0, "2026-06-15": 7000, "2026-06-30": 8000}, "inductive:all_day")
        billed("2026-06-15")
        plant("2026-06-01", end="2026-12-31")
        billed("2026-06-30")
        correct()
        assert charged("reactive") == 0  # 8000 / 20000

    @pytest.mark.parametrize("settlement", ["net_billing", "net_metering"])
    def test_export_serves_its_whole_month(self, settlement):
        market(m06=200)
        terms = {"billing_months": 1, "settlement": settlement, "installation_kw": 5}
        add_contract("demo", "G11", "2026-06-01", end="2026-06-20", **terms)
        add_states({"2026-05-31": 0, "2026-06-20": 200, "2026-06-30": 200})
        add_states({"2026-05-31": 0, "2026-06-20": 0, "2026-06-30": 1000}, "export:all_day")
        billed("2026-06-20")
        add_contract("demo", "G11", "2026-06-01", end="2026-12-31")
        billed("2026-06-30")
        command("verify")
        if settlement == "net_billing":
            assert sum(each.credited for each in standing()) == Decimal("150.40")  # 200 × 0.6114 × 1.23
        else:
            assert charged("energy") == 0


@pytest.mark.parametrize(("wrong", "right", "excess_kw"), [(1, 2, 5), (2, 1, 5 + 3)])
def test_a_billing_period_that_is_mended_late(wrong, right, excess_kw):
    plant(billing_months=wrong)
    read({"2026-02-28": 0, "2026-03-31": 1000, "2026-04-30": 2000})
    add_states({"2026-03-31": 65, "2026-04-30": 63}, "max_kw")
    billed("2026-04-30")
    plant(billing_months=right)
    correct()
    assert charged("excess_power") == 10 * excess_kw * 28


class TestPeaks:
    def test_one_read_on_the_next_tenants_first_day_after_a_vacancy(self):
        plant(end="2026-03-31")
        plant("2026-04-05", customer="K2")
        read({"2026-02-28": 0, "2026-03-31": 10000, "2026-04-05": 10000, "2026-04-30": 20000})
        add_states({"2026-02-28": 50, "2026-04-05": 85, "2026-04-30": 50}, "max_kw")
        billed("2026-04-30")
        assert charged("excess_power") == 7000  # 10 × 25 × 28, whoever pays.

    def test_the_next_tenants_start_is_put_off(self):
        plant(end="2026-03-31")
        following = plant("2026-04-01", customer="K2")
        read({"2026-02-28": 0, "2026-03-31": 10000})
        billed("2026-03-31")
        add_states({"2026-04-03": 85}, "max_kw")
        following.start_date = D("2026-04-10")
        following.save()
        review.review_some(10)
        flagged = Discrepancy.objects.count()
        command("verify")
        assert flagged == 1

    def test_one_that_an_earlier_months_intervals_show_is_charged_once(self):
        plant()
        hours("2026-03-01", "2026-04-30", kwh=lambda t: 85 if (t.month, t.day, t.hour) == (3, 10, 9) else 30)
        add_states({"2026-04-03": 85}, "max_kw")
        billed("2026-04-30")
        assert charged("excess_power") == 10 * 25 * 28  # As if it had been read on 31 March.

    def test_days_with_registers_alone_in_a_month_with_intervals(self):
        plant("2026-06-01")
        hours("2026-06-01", "2026-06-14", kwh=lambda t: 70 if t.day == 10 and 8 <= t.hour < 18 else 30)
        read({"2026-06-14": 0, "2026-06-30": 10000})
        add_states({"2026-06-14": 70, "2026-06-30": 68}, "max_kw")
        billed("2026-06-30")
        assert charged("excess_power") == (100 + 80) * 28


def test_opening_peak_read_after_the_last_tenants_invoice_is_flagged():
    plant(end="2026-03-31")
    plant("2026-04-01", customer="K2")
    hours("2026-03-01", "2026-03-31", kwh=lambda t: 30)
    billed("2026-03-31")
    review.review_some(10)
    add_states({"2026-04-01": 22320})
    add_states({"2026-04-01": 85}, "max_kw")
    review.review_some(10)
    command("verify")
    assert Discrepancy.objects.count() == 1


@pytest.mark.parametrize(("second", "kw"), [("K1", 10 * 25), ("K2", 25)])
def test_peak_that_the_last_tenants_intervals_show(second, kw):
    plant(end="2026-03-31")
    plant("2026-04-01", customer=second)
    hours("2026-03-01", "2026-04-30", kwh=lambda t: 85 if (t.month, t.day, t.hour) == (3, 10, 9) else 30)
    add_states({"2026-04-03": 85}, "max_kw")
    billed("2026-04-30")
    assert charged("excess_power") == kw * 28
