"""Each metered unit lands on one day and one bill, or the contract is held."""

from collections import Counter
from datetime import datetime
from decimal import Decimal

import pytest

from billing.invoices.corrections import review
from billing.invoices.models import Discrepancy
from billing.metering import meters
from billing.metering.models import Meter
from common import warsaw
from common.messages import Message
from common.period import Period
from tests.lives.days import WARSAW, hours_of
from tests.lives.library import hourly_zones, zones_of
from tests.messy import LATER, D, billed, charged, correct, home, hours, kwh, market
from tests.support import add_states, bill, change_terms

pytestmark = pytest.mark.django_db
G12 = ("day", "night")
G13 = ("morning_peak", "afternoon_peak", "rest")


def read_all(registers, states):
    for register in registers:
        add_states(states, register)


def reason(to="2026-03-31"):
    return bill(to, LATER)[1]["P1"]


class TestOtherRegistersTakeOver:
    @pytest.mark.parametrize("new_from", ["2026-02-28", "2026-03-15"])
    def test_both_groups_have_zones(self, new_from):
        change_terms(home("G12"), "2026-03-16", group="G13")
        read_all(G12, {"2026-02-28": 0, "2026-03-31": 310})
        read_all(G13, {new_from: 0, "2026-03-31": 310})
        assert "after 2026-03-15, so register “daytime” needs a state of that day" in reason()
        read_all(G12, {"2026-03-15": 310})
        read_all(G13, {"2026-03-15": 0})
        billed("2026-03-31")
        assert kwh() == [5 * 310]

    def test_between_two_periods(self):
        change_terms(home("G12"), "2026-04-01", group="G13")
        read_all(G12, {"2026-02-28": 0, "2026-04-27": 310})
        read_all(G13, {"2026-03-31": 0, "2026-04-30": 200})
        assert "after 2026-03-31" in reason("2026-04-30")

    def test_beside_a_day_of_intervals(self):
        change_terms(home("G12"), "2026-03-16", group="G13")
        hours("2026-03-02", "2026-03-02", kwh=lambda t: 1)
        read_all(G12, {"2026-02-28": 0, "2026-03-31": 310})
        read_all(G13, {"2026-03-15": 0, "2026-03-31": 310})
        assert "after 2026-03-15" in reason()

    def test_export(self):
        market(m03=200)
        change_terms(home(settlement="net_billing"), "2026-03-16", group="G12")
        add_states({"2026-02-28": 0, "2026-03-15": 500})
        read_all(G12, {"2026-03-15": 0, "2026-03-31": 250})
        add_states({"2026-02-28": 0, "2026-03-31": 620}, "export:all_day")
        read_all(["export:day", "export:night"], {"2026-03-15": 0, "2026-03-31": 100})
        assert "register “export, all day” needs a state" in reason()
        add_states({"2026-03-15": 620}, "export:all_day")
        assert billed("2026-03-31")[0].credited == Decimal("201.72")  # 820 kWh × 0.200 × 1.23

    def test_reactive_energy(self):
        change_terms(home("C11", power_kw=12, reactive=True), "2026-03-16", group="B23", power_kw=200)
        add_states({"2026-02-28": 0, "2026-03-15": 500})
        read_all([*G13, "capacity_kwh", *(f"inductive:{zone}" for zone in G13)], {"2026-03-15": 0, "2026-03-31": 300})
        add_states({"2026-02-28": 0, "2026-03-31": 400}, "inductive:all_day")
        assert "register “inductive, all day” needs a state" in reason()


class TestAMeterWithZonesInAGroupWithout:
    def test_its_registers_are_added_up_and_need_no_reading_at_the_change(self):
        change_terms(home("G12"), "2026-04-01", group="G11")
        add_states({"2026-02-28": 0, "2026-04-30": 610}, "day")
        add_states({"2026-02-28": 0, "2026-04-30": 122}, "night")
        uses = [each.sections.get().kwh for each in billed("2026-04-30")]
        assert uses == [{"day": "310", "night": "62"}, {"all_day": "360"}]

    def test_one_of_them_is_not_enough(self):
        home()
        add_states({"2026-02-28": 0, "2026-03-31": 310}, "day")
        assert "no reading for 2026-03-31" in reason()

    def test_a_register_for_the_whole_day_comes_first(self):
        home()
        read_all(G12, {"2026-02-28": 0, "2026-03-31": 100})
        add_states({"2026-02-28": 0, "2026-03-31": 201})
        billed("2026-03-31")
        assert kwh() == [201]


class TestDaysThatNobodyPaysFor:
    @pytest.mark.parametrize("has_hours", [False, True])
    def test_export_is_not_shared_into_days_before_the_first_prosumer(self, has_hours):
        market(m03=200)
        change_terms(home(), "2026-03-16", settlement="net_billing")
        add_states({"2026-02-28": 0, "2026-03-31": 620})
        add_states({"2026-02-28": 0, "2026-03-31": 310}, "export:all_day")
        if has_hours:
            hours("2026-03-31", "2026-03-31", kwh=lambda t: 1, export_kwh=lambda t: 0)
        assert billed("2026-03-31")[0].credited == Decimal("76.26")  # 310 kWh × 0.200 × 1.23

    def test_a_tenant_does_not_pay_for_the_empty_days_before(self):
        home(end="2026-03-31")
        home(start="2026-06-01", customer="K2")
        add_states({"2026-02-28": 0, "2026-03-31": 300, "2026-06-30": 600})
        billed("2026-06-30")
        assert kwh() == [300, 99]  # 30 of the 91 days.
        add_states({"2026-05-31": 300})
        correct()
        assert kwh() == [300, 300]


class TestAProsumersHoursWithoutExport:
    @pytest.fixture(autouse=True)
    def prosumer(self):
        market(m03=200)
        home(settlement="net_billing")
        hours("2026-03-01", "2026-03-31", kwh=lambda t: 1)
        add_states({"2026-02-28": 0, "2026-03-31": 300}, "export:all_day")

    def test_the_netted_register_serves(self):
        add_states({"2026-02-28": 0, "2026-03-31": 500})
        billed("2026-03-31")
        assert (kwh(), charged("excise")) == ([500], Decimal("1.22"))  # On the 243 kWh that were netted away.

    def test_without_it_the_contract_is_held(self):
        assert "needs the exported energy" in reason()


def counted(group, first, last):
    """What each zone's register counts of 10 kWh an hour, from one time in March until another."""
    first, last = (datetime.fromisoformat(each).replace(tzinfo=WARSAW) for each in (first, last))
    counts = Counter(dict.fromkeys(zones_of("demo-households", group), 0))
    for day in Period(D("2026-03-01"), D("2026-03-31")):
        for start, zone in zip(hours_of(day), hourly_zones("demo-households", group, day), strict=True):
            counts[zone] += 10 * (first <= start < last)
    return counts


def exchanged(old, new, times=("2026-03-16T12",), is_read=True):
    """The new group holds from the day after the first exchange."""
    contract = home(old, clock="local")
    if new != old:
        change_terms(contract, "2026-03-17", group=new)
    closing = counted(old, "2026-03-01", times[0])
    read_all(closing, {"2026-02-28": 0})
    for fitted, removed in zip(times, [*times[1:], "2026-04-01"], strict=True):
        following = counted(new, fitted, removed)
        states = [
            (name, closing.get(name), Decimal(0) if name in following else None) for name in {*closing, *following}
        ]
        meters.exchange(Meter(point=contract.point, number=fitted, installed_date=D(fitted[:10])), states, "physical")
        closing = following
    for register, value in closing.items() if is_read else ():
        add_states({"2026-03-31": value}, register)


MARCH_KWH = len(warsaw.quarters(Period(D("2026-03-01"), D("2026-03-31")))) // 4 * 10
OLD_DAYS = [f"2026-03-{day:02}" for day in range(1, 16)]
MISSING = {
    "an hour after": ["2026-03-25T10"],
    "a day before": ["2026-03-05"],
    "hours on both sides": ["2026-03-05T10", "2026-03-25T10"],
    "the hour itself": ["2026-03-16T12"],
    "the old meter's morning": [f"2026-03-16T{hour:02}" for hour in range(12)],
    "all until the next day": [*OLD_DAYS, "2026-03-16"],
    "all after that day": [f"2026-03-{day}" for day in range(17, 32)],
}


class TestAnExchangeAtNoon:
    @pytest.mark.parametrize("missing", MISSING)
    @pytest.mark.parametrize(("old", "new"), [("G11", "G11"), ("G12", "G13")])
    def test_the_day_is_billed_once(self, old, new, missing):
        exchanged(old, new)
        hours("2026-03-01", "2026-03-31", MISSING[missing], kwh=lambda t: 10)
        [invoice] = billed("2026-03-31")
        assert abs(kwh()[0] - MARCH_KWH) <= len(invoice.sections.get().kwh) // 2  # Each zone is rounded.

    def test_each_zone_keeps_its_own_and_the_invoice_says_so(self):
        exchanged("G12", "G12")
        hours("2026-03-01", "2026-03-31", ["2026-03-05T10", "2026-03-25T03"], kwh=lambda t: 10)
        section = billed("2026-03-31")[0].sections.get()
        assert section.kwh == {"day": "4340", "night": "3090"}
        notes = [str(Message.from_json(each)) for each in section.notes]
        assert "daytime: the new meter counted 80 on the day of the exchange, 2026-03-16." in notes

    def test_a_new_meter_that_reports_zeros_before_it_was_fitted(self):
        exchanged("G11", "G11", is_read=False)
        hours("2026-03-16", "2026-03-31", kwh=lambda t: 0 if t.day == 16 and t.hour < 12 else 10)
        billed("2026-03-31")
        assert kwh() == [MARCH_KWH]

    @pytest.mark.parametrize("missing", ["a day before", "an hour after"])
    def test_two_with_no_reading_between(self, missing):
        exchanged("G11", "G11", ("2026-03-16T12", "2026-03-20T07"))
        hours("2026-03-01", "2026-03-31", MISSING[missing], kwh=lambda t: 10)
        billed("2026-03-31")
        assert kwh() == [MARCH_KWH]

    def test_the_new_meters_data_corrects_an_invoice_that_ended_on_that_day(self):
        exchanged("G11", "G11")
        home(end="2026-03-16")
        billed("2026-03-16")
        hours("2026-03-17", "2026-03-31", kwh=lambda t: 10)
        review.review_some(10)
        assert Discrepancy.objects.count() == 1
        correct()
        assert kwh() == [16 * 240]
