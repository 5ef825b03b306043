"""One timeline of what was metered, through the bill run."""

from datetime import date
from decimal import Decimal

import pytest

from billing.accounts.models import Contract
from billing.invoices.corrections import correcting, review
from billing.invoices.documents import document
from billing.invoices.models import Discrepancy, Invoice
from billing.metering import findings, meters, rounds
from billing.metering.models import Finding, Meter, Reading
from common.messages import Message
from common.period import Period
from tests.support import add_contract, add_meter_file, add_states, bill, change_terms, hourly_file, lines_of

pytestmark = pytest.mark.django_db
LATER = date(2027, 1, 5)
JANUARY = Period(date(2009, 1, 1), date(2009, 1, 31))
JUNE = Period(date(2026, 6, 1), date(2026, 6, 30))


def billed(to, today=LATER):
    invoices, held = bill(to, today)
    assert held == {}
    return invoices


def kwh(invoices):
    return [sum(map(int, each.sections.get().kwh.values())) for each in invoices]


def standing_kwh():
    return kwh(each.standing for each in Invoice.objects.filter(corrects=None).order_by("last_date"))


def notes(invoice):
    return " ".join(str(Message.from_json(each)) for each in invoice.sections.get().notes)


def estimate(states):
    add_meter_file("point,date,register,value,kind\n" + "".join(f"P1,{d},all_day,{v},estimated\n" for d, v in states))


def corrected():
    """What the background review flags is what is then corrected."""
    review.review_some(10)
    flagged = set(Discrepancy.objects.values_list("invoice", flat=True))
    issued = correcting.correct_amounts(Contract.objects.first().customer, "Odczyt", LATER)
    assert {each.corrects_id for each in issued} == flagged
    return issued


def hours(period, without=(), **series):
    rows = hourly_file(period, **series).decode().splitlines()
    add_meter_file("\n".join(row for row in rows if not row.startswith(tuple(without))), "P1")


class TestUnreadDays:
    def test_the_invoice_says_how_use_was_divided(self):
        add_contract()
        add_states({"2008-12-31": 0, "2009-01-27": 270, "2009-02-03": 340})
        [invoice] = billed("2009-01-31")
        assert kwh([invoice]) == [310]
        assert "between the readings of 2009-01-27 and 2009-02-03 (all day: 270 → 340)" in notes(invoice)
        assert "310 (31.01.2009, wyliczony)" in document.render_html(invoice)

    def test_a_period_waits_for_the_reading_after_it(self):
        add_contract(billing_months=2)
        add_states({"2008-12-31": 0, "2009-02-27": 270})
        assert "no reading for 2009-02-28" in bill("2009-02-28")[1]["P1"]

    def test_a_nearer_reading_that_comes_late_corrects_the_invoice(self):
        add_contract()
        add_states({"2008-12-31": 0, "2009-02-28": 590})
        billed("2009-01-31")
        add_states({"2009-02-03": 170})
        corrected()
        assert standing_kwh() == [155]

    def test_a_state_is_derived_through_a_multiplier_and_a_rollover(self):
        Meter.objects.create(point=add_contract().point, number="A1", digits=4, multiplier=20)
        add_states({"2008-12-31": 9900, "2009-01-27": 9990, "2009-02-04": 15, "2009-02-28": 100})
        invoices = billed("2009-02-28")
        assert kwh(invoices) == [1800 + 250, 250 + 1700]
        assert invoices[0].sections.get().readings[0]["closing"]["value"] == "2.5"


class TestFromReadingToReading:
    @pytest.fixture(autouse=True)
    def contract(self):
        add_contract("demo", "G11", "2026-03-01", billing_months=1, by_readings="tak")
        add_states({"2026-02-28": 0, "2026-03-27": 270})

    def test_periods_end_on_readings_and_no_month_is_lost(self):
        add_states({"2026-05-03": 640, "2026-05-30": 900})
        invoices = billed("2026-05-31", today=date(2026, 6, 1))
        assert [str(each.last_date) for each in invoices] == ["2026-03-27", "2026-05-03", "2026-05-30"]
        assert kwh(invoices) == [270, 370, 260]
        for charge in ("subscription", "network_fixed"):
            assert sum(int(line[0]) for each in invoices for line in lines_of(each, charge)) == 3
        assert corrected() == []

    def test_it_waits_for_the_reader_and_is_then_held(self):
        assert kwh(billed("2026-05-10", today=date(2026, 5, 10))) == [270]
        assert "no reading for 2026-04-27" in bill("2026-05-13", date(2026, 5, 13))[1]["P1"]


class TestEstimates:
    @pytest.mark.parametrize(
        ("estimates", "uses"),
        [((100, 500), [100, 400, 400]), ((100, 950), [100, 490, 310]), ((800, 950), [800, 0, 100])],
    )
    def test_only_one_above_the_next_real_state_gives_way(self, estimates, uses):
        add_contract()
        add_states({"2008-12-31": 0})
        estimate(zip(("2009-01-31", "2009-02-28"), estimates, strict=True))
        billed("2009-02-28")
        add_states({"2009-03-31": 900})
        billed("2009-03-31")
        corrected()
        assert standing_kwh() == uses

    def test_a_real_state_below_the_last_real_one_leaves_the_estimate(self):
        add_contract()
        add_states({"2008-12-31": 1000})
        estimate([("2009-01-31", 1100)])
        add_states({"2009-02-28": 120})
        invoices, held = bill("2009-02-28")
        assert (kwh(invoices), "goes down" in held["P1"]) == ([100], True)

    def test_estimated_intervals_give_way_to_the_next_real_state(self):
        add_contract()
        add_states({"2008-12-31": 0})
        hours(JANUARY, without=[f"2009-01-{day}" for day in range(25, 32)], kwh=lambda start: 100 * (start.hour == 0))
        bill("2009-01-31")
        findings.estimate(Finding.objects.get())
        assert kwh(billed("2009-01-31")) == [2400 + 700]
        add_states({"2009-01-31": 2900})
        corrected()
        assert standing_kwh() == [2400 + 500]

    def test_intervals_that_come_late_settle_an_estimate_once(self):
        add_contract()
        add_states({"2008-12-31": 0})
        estimate([("2009-01-31", 500)])
        billed("2009-01-31")
        hours(JANUARY, kwh=lambda start: 1)
        add_states({"2009-02-28": 1000})
        billed("2009-02-28")
        corrected()
        assert standing_kwh() == [744, 256]


def test_a_meter_that_is_fast_bills_nothing_back():
    add_contract()
    add_states({"2008-12-31": 0, "2009-01-31": 100, "2009-02-28": 1200})
    billed("2009-02-28")
    findings.estimate(Finding.objects.get(), Decimal(10))
    [correction] = corrected()
    add_states({"2009-03-31": 1500})
    assert kwh([correction, *billed("2009-03-31")]) == [1000, 300]
    assert "corrected for a meter error of 10%" in notes(correction)


def test_an_exchange_that_is_recorded_late_replaces_the_old_meters_estimates():
    point = add_contract().point
    add_states({"2008-12-31": 5000})
    estimate([("2009-01-31", 5400)])
    billed("2009-01-31")
    new = Meter(point=point, number="B2", installed_date=date(2009, 1, 21))
    meters.exchange(new, [("all_day", Decimal(5200), Decimal(0))], Reading.Kind.PHYSICAL)
    add_states({"2009-02-28": 380})
    billed("2009-02-28")
    corrected()
    assert standing_kwh() == [200 + 100, 280]


class TestGaps:
    def test_a_gap_takes_its_own_zones_register(self):
        add_contract("demo", "G12", "2026-06-01", billing_months=1, clock="local")
        hours(JUNE, without=["2026-06-10T03"], kwh=lambda start: 1)
        add_states({"2026-05-31": 0, "2026-06-30": 425}, "day")
        add_states({"2026-05-31": 0, "2026-06-30": 307}, "night")
        assert billed("2026-06-30")[0].sections.get().kwh == {"day": "420", "night": "307"}

    def test_whole_days_take_the_rest_of_both_registers(self):
        add_contract("demo", "C21", "2026-06-01", power_kw=50)
        hours(Period(JUNE.first, date(2026, 6, 14)), kwh=lambda start: 10)  # 9 working days.
        add_states({"2026-05-31": 0, "2026-06-30": 3360 + 4000})
        add_states({"2026-05-31": 0, "2026-06-30": 1350 + 2000}, "capacity_kwh")
        [invoice] = billed("2026-06-30")
        assert kwh([invoice]) == [7360]
        assert [line[:2] for line in lines_of(invoice, "capacity")] == [("1350", "0.037298"), ("2000", "0.2194")]

    def test_a_filled_hour_is_no_excess_of_power(self):
        add_contract("demo", "C21", "2026-06-01", power_kw=50)
        hours(JUNE, without=["2026-06-14T03"], kwh=lambda start: 10)
        add_states({"2026-05-31": 0, "2026-06-30": 7190 + 300})
        [invoice] = billed("2026-06-30")
        assert (kwh([invoice]), lines_of(invoice, "excess_power")) == ([7490], [])

    def test_a_register_that_shows_less_than_the_intervals_holds_the_contract(self):
        add_contract()
        hours(Period(JANUARY.first, date(2009, 1, 20)), kwh=lambda start: 1)
        add_states({"2008-12-31": 0, "2009-01-31": 100})
        assert "show less than the intervals" in bill("2009-01-31")[1]["P1"]

    def test_a_prosumers_missing_hour_takes_the_netted_registers(self):
        add_contract("demo", "G11", "2026-06-01", billing_months=1, settlement="net_metering", installation_kw=5)
        hours(JUNE, without=["2026-06-10T12"], kwh=lambda start: 1, export_kwh=lambda start: 5 * (start.hour == 12))
        add_states({"2026-05-31": 0, "2026-06-30": 690})
        add_states({"2026-05-31": 0, "2026-06-30": 120}, "export:all_day")
        assert lines_of(billed("2026-06-30")[0], "energy")[0][0] == "594"  # 690 − 120 × 0.8


class TestPeaks:
    def plant(self, **terms):
        contract = add_contract("demo", "C21", "2026-03-01", power_kw=60, **terms)
        for register in ("all_day", "capacity_kwh"):
            add_states({"2026-02-28": 0, "2026-03-31": 1000, "2026-04-30": 2000}, register)
        return contract

    def test_one_read_after_the_last_tenant_has_left_is_theirs(self):
        self.plant(end="2026-03-31")
        billed("2026-03-31")
        add_states({"2026-04-03": 65}, "max_kw")
        assert lines_of(corrected()[0], "excess_power") == [("50", "28.00", "1400.00")]

    def test_one_read_after_power_control_has_ended_is_still_charged(self):
        change_terms(self.plant(), "2026-04-01", group="C11", power_kw=40)
        add_states({"2026-04-03": 65}, "max_kw")
        assert [lines_of(each, "excess_power") for each in billed("2026-04-30")] == [[], [("50", "28.00", "1400.00")]]

    def test_months_with_registers_alone_pay_their_largest_once(self):
        self.plant(billing_months=2)
        add_states({"2026-03-31": 65, "2026-04-30": 63}, "max_kw")
        assert lines_of(billed("2026-04-30")[0], "excess_power") == [("50", "28.00", "1400.00")]

    def test_the_round_asks_for_what_the_bill_needs(self):
        contract = add_contract("demo", "C21", "2026-03-01", power_kw=60, reactive=True)
        asked = [slot.register for slot in rounds.slots([contract], date(2026, 3, 31))]
        assert asked == ["all_day", "max_kw", "inductive:all_day", "capacitive:all_day", "capacity_kwh"]
