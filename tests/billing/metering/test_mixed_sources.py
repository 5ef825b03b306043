"""Registers and intervals at one point."""

from decimal import Decimal

import pytest

from billing.invoices.corrections import review
from billing.invoices.models import Discrepancy
from billing.metering import findings, meters
from billing.metering.models import Finding, Meter
from billing.metering.price_file import import_prices
from common import warsaw
from common.period import Period
from decisions.models import Utility
from tests.messy import LATER, D, billed, charged, correct, home, hours, kwh, market, plant, read
from tests.support import (
    add_contract,
    add_meter_file,
    add_states,
    bill,
    change_terms,
    command,
    hourly_file,
)

pytestmark = pytest.mark.django_db


class TestAWholeDayIsMissing:
    """With one hour of that day present, each is billed."""

    @pytest.mark.parametrize("group", ["C21", "G12", "G11d"])
    @pytest.mark.parametrize("missing", [23, 24])
    def test_the_register_fills_it(self, group, missing):
        add_contract("demo", group, "2026-06-01", billing_months=1, power_kw=50)
        if group == "G11d":
            prices = hourly_file(Period(D("2026-06-01"), D("2026-06-30")), price=lambda t: 400)
            for series in ("rce", "rdn"):
                import_prices("p.csv", prices, Utility.named("demo"), series)
        hours("2026-06-01", "2026-06-30", [f"2026-06-10T{hour:02}" for hour in range(missing)], kwh=lambda t: 1)
        add_states({"2026-05-31": 0, "2026-06-30": 720})
        billed("2026-06-30")
        assert kwh() == [720]


class TestARegisterBeginsOrEnds:
    def test_the_first_reactive_state_does_not_block_corrections(self):
        plant(reactive=True)
        read({"2026-02-28": 0, "2026-03-31": 10000})
        billed("2026-03-31")
        add_states({"2026-03-31": 0, "2026-04-30": 3000}, "inductive:all_day")
        read({"2026-04-30": 29000})
        billed("2026-04-30")
        read({"2026-04-30": 20000})
        command("correct", "--reason", "Odczyt")
        assert kwh() == [10000, 10000]

    @pytest.mark.parametrize("capacitive", [(None, Decimal(0)), (Decimal(0), None)])
    def test_only_one_of_two_meters_has_it(self, capacitive):
        point = plant(reactive=True).point
        read({"2026-02-28": 0}, inductive="0.3")
        add_states({"2026-03-31" if capacitive[0] is None else "2026-02-28": 0}, "capacitive:all_day")
        old = {"all_day": 5000, "capacity_kwh": 2500, "inductive:all_day": 1500}
        states = [(name, Decimal(value), Decimal(0)) for name, value in old.items()]
        new = Meter(point=point, number="B2", installed_date=D("2026-03-15"))
        meters.exchange(new, [*states, ("capacitive:all_day", *capacitive)], "physical")
        read({"2026-03-31": 5000}, inductive="0.3")
        assert len(billed("2026-03-31")) == 1


class TestRegistersBesideIntervals:
    def test_an_estimate_below_the_next_real_state_stands(self):
        add_contract()
        add_states({"2008-12-31": 0})
        add_meter_file("point,date,register,value,kind\nP1,2009-01-31,all_day,200,estimated")
        billed("2009-01-31")
        hours("2009-02-28", "2009-02-28", kwh=lambda t: 1)
        add_states({"2009-02-28": 1000})
        billed("2009-02-28")
        correct()
        assert kwh() == [200, 800]

    def test_each_kwh_is_billed_once(self):
        add_contract()
        hours("2009-04-30", "2009-04-30", kwh=lambda t: 1)
        add_states({"2008-12-31": 0, "2009-04-30": 1029})
        billed("2009-04-30")
        assert sum(kwh()) == 1029

    def test_unread_days_are_shared_by_days_when_clocks_change(self):
        add_contract(start="2009-03-01")
        hours("2009-04-30", "2009-04-30", kwh=lambda t: 100)
        add_states({"2009-02-28": 0, "2009-04-30": 61 * 2400})
        billed("2009-04-30")
        assert kwh() == [31 * 2400, 30 * 2400]

    @pytest.mark.parametrize("day", ["10", "20"])
    def test_a_missing_hour_in_the_month_of_becoming_a_prosumer(self, day):
        contract = add_contract("demo", "G11", "2026-06-01", billing_months=1)
        change_terms(contract, "2026-06-16", settlement="net_metering", installation_kw=5)
        export = lambda t: 5 * (t.day > 15 and t.hour == 12)  # noqa: E731
        hours("2026-06-01", "2026-06-30", [f"2026-06-{day}T03"], kwh=lambda t: 1, export_kwh=export)
        add_states({"2026-05-31": 0, "2026-06-30": 705})
        add_states({"2026-05-31": 0, "2026-06-30": 60}, "export:all_day")
        billed("2026-06-30")
        assert kwh() == [705]

    def test_a_prosumers_estimate_that_gave_way_leaves_no_excise(self):
        market(m06=200)
        add_contract("demo", "G11", "2026-06-01", billing_months=1, settlement="net_billing")
        hours("2026-06-01", "2026-06-23", kwh=lambda t: 5, export_kwh=lambda t: 0)
        bill("2026-06-30", LATER)
        findings.estimate(Finding.objects.get())
        billed("2026-06-30")
        add_states({"2026-05-31": 0, "2026-06-30": 23 * 120 + 40})
        correct()
        assert (kwh(), charged("excise")) == ([2800], 0)  # Nothing was exported, so nothing was netted.

    def test_a_meter_error_corrects_its_intervals(self):
        point = add_contract().point
        hours("2009-01-01", "2009-01-31", kwh=lambda t: "1.1")
        add_states({"2008-12-31": 0, "2009-02-28": "1557.6"})
        billed("2009-01-31")
        reading = point.readings.get(date="2009-02-28")
        reading.error_percent = 10
        reading.save()
        assert "awaiting correction" in command("verify")
        correct()
        assert kwh() == [744]


@pytest.mark.parametrize("states", [{"2009-01-31": 3960}, {}])
def test_a_smart_meter_that_is_fitted_at_noon(states):
    """The new meter's intervals of the exchange day are no part of the old meter's register."""
    point = add_contract().point
    add_states({"2008-12-31": 0})
    new = Meter(point=point, number="B2", installed_date=D("2009-01-15"))
    meters.exchange(new, [("all_day", Decimal(3480), Decimal(0))], "physical")  # At noon; 10 kWh an hour.
    hours("2009-01-15", "2009-01-31", [f"2009-01-15T{hour:02}" for hour in range(12)], kwh=lambda t: 10)
    if states:
        add_states(states)
    billed("2009-01-31")
    assert kwh() == [3480 + 3960]


@pytest.mark.parametrize("missing", ["2026-05-12T10", "2026-04-14T02", "2026-04-14T10"])
@pytest.mark.parametrize("changed", [True, False])
def test_gap_in_a_span_over_a_change_of_zone_hours(missing, changed):
    home("G12", "2026-04-01")
    if changed:
        home("G12w", "2026-04-01", terms_from="2026-05-01")
    hours("2026-04-01", "2026-05-31", without=[missing], kwh=lambda t: 1)
    days = 30 + (sum(map(warsaw.is_working_day, Period(D("2026-05-01"), D("2026-05-31")))) if changed else 31)
    add_states({"2026-03-31": 0, "2026-05-31": 14 * days}, "day")
    add_states({"2026-03-31": 0, "2026-05-31": 61 * 24 - 14 * days}, "night")
    assert bill("2026-05-31", LATER)[1] == {}
    assert kwh() == [720, 744]


def test_gap_in_a_span_over_a_change_of_days_off():
    add_contract("demo", "B23", "2026-04-01", power_kw=200, days_off="nie", reactive="nie")
    add_contract("demo", "B23", "2026-04-01", days_off="tak", terms_from="2026-05-01")
    hours("2026-04-01", "2026-05-31", without=["2026-05-12T10"], kwh=lambda t: 100)
    days = 30 + sum(map(warsaw.is_working_day, Period(D("2026-05-01"), D("2026-05-31"))))
    for zone, count in (("morning_peak", 6 * days), ("afternoon_peak", 3 * days), ("rest", 61 * 24 - 9 * days)):
        add_states({"2026-03-31": 0, "2026-05-31": 100 * count}, zone)
    billed("2026-05-31")
    assert kwh() == [72000, 74400]


def test_daily_totals_then_a_prosumer_in_one_span():
    home()
    home(terms_from="2026-04-01", settlement="net_metering", installation_kw=5)
    add_meter_file("date,kwh\n" + "".join(f"2026-03-{d:02},20\n" for d in range(1, 32)), "P1")
    add_states({"2026-02-28": 0, "2026-04-30": 800})
    add_states({"2026-03-31": 0, "2026-04-30": 0}, "export:all_day")
    billed("2026-04-30")
    assert kwh() == [620, 180]


def test_zone_readings_that_come_after_a_gap_was_filled_from_the_total():
    home("G12")
    hours("2026-03-01", "2026-04-30", without=["2026-03-10T"], kwh=lambda t: 1)
    add_states({"2026-02-28": 0, "2026-03-31": 719 + 48})
    add_states({"2026-02-28": 0}, "day")
    add_states({"2026-02-28": 0}, "night")
    billed("2026-03-31")
    add_states({"2026-04-30": 60 * 14 + 44}, "day")
    add_states({"2026-04-30": 60 * 10 - 1 + 4}, "night")
    review.review_some(10)
    assert Discrepancy.objects.count() == 1


def test_total_register_without_intervals_beside_zone_registers():
    home()
    home("G12", terms_from="2026-04-01")
    add_states({"2026-02-28": 0, "2026-04-30": 1000})
    add_states({"2026-03-31": 0, "2026-04-30": 500}, "day")
    add_states({"2026-03-31": 0, "2026-04-30": 300}, "night")
    assert "needs a state of that day" in bill("2026-04-30", LATER)[1]["P1"]
    add_states({"2026-03-31": 200})
    billed("2026-04-30")
    assert kwh() == [200, 800]


def test_gap_in_a_span_over_a_new_tenant_with_other_zone_hours():
    home("G12", "2026-04-01", end="2026-04-30")
    home("G12w", "2026-05-01", customer="K2")
    hours("2026-04-01", "2026-05-31", without=["2026-05-12T10"], kwh=lambda t: 1)
    add_states({"2026-03-31": 0, "2026-05-31": 700}, "day")
    add_states({"2026-03-31": 0, "2026-05-31": 764}, "night")
    billed("2026-05-31")
    assert kwh() == [720, 744]
