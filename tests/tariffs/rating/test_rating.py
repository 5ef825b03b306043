"""Rating by itself: no database, only the bundled files."""

from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from common import warsaw
from common.messages import Refusal
from common.period import Period
from tariffs.editing import files
from tariffs.rating.arithmetic import rounded, share
from tariffs.rating.months import months_charged
from tariffs.rating.national import NationalRate
from tariffs.rating.pricing import price, zone_totals
from tariffs.rating.quantities.given import Figures, Intervals
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.schedules import Schedule, parse_hours, parse_months
from tariffs.rating.supply import Supply
from tariffs.rating.tariff import Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import National, Zone

TARIFFS = {path.stem: files.read(path.name, path.read_bytes()).tariff for path in files.LIBRARY.glob("*.yaml")}
VAT_22 = [NationalRate(National.VAT, Period(date(2000, 1, 1), date(2199, 1, 1)), Decimal(22))]
KWH = 10**8
METERED = [group for group in TARIFFS["energa"].groups if group.metered]
periods = st.builds(
    lambda first, days: Period(first, first + timedelta(days)),
    st.dates(date(2001, 1, 1), date(2030, 1, 1)),
    st.integers(0, 400),
)


def supply(tariff, period, **terms):
    return Supply(period, {period.first: Terms(**terms)}, dict.fromkeys(tariff.services.each, [tariff]), VAT_22)


def flat(period, kwh=1):
    return Intervals(period, np.full(len(warsaw.quarters(period)), kwh * KWH, np.int64))


@given(periods, st.sampled_from(METERED), st.sampled_from(["local", "winter"]), st.integers(0, 2**32))
def test_zones_sum_to_the_total(period, group, clock, seed):
    whole_kwh = np.random.default_rng(seed).integers(0, 50, len(warsaw.quarters(period)))
    bought = supply(TARIFFS["energa"], period, group=group.code, clock=clock, power_kw=500, phases=3)
    assert sum(price(bought, Intervals(period, whole_kwh * KWH)).kwh.values()) == int(whole_kwh.sum())


@given(periods, st.integers(0, 10**7))
def test_cutting_a_period_loses_no_energy_and_lines_sum_to_the_total(period, kwh):
    zones = dict.fromkeys((Zone.MORNING_PEAK, Zone.AFTERNOON_PEAK, Zone.REST), Decimal(kwh))
    priced = price(
        supply(TARIFFS["energa"], period, group="B23", power_kw=500), Figures(period, {Quantity.ACTIVE: zones})
    )
    energy = [line.quantity * 1000 for line in priced.lines if line.charge == "energy"]
    assert (sum(energy), min(energy) >= 0) == (3 * kwh, True)
    assert sum(line.amount for line in priced.lines) == priced.totals.gross


@given(periods, st.integers(1, 400))
def test_two_bills_charge_the_subscriptions_of_one(period, cut):
    def months(days):
        priced = price(supply(TARIFFS["energa"], days, group="R", sirens=1), Figures(days))
        return sum(line.quantity for line in priced.lines if line.charge == "subscription")

    assert sum(map(months, period.cut_before([period.first + timedelta(cut)]))) == months(period)


def test_a_share_is_never_negative():
    assert share(Decimal(2), [1, 1, 1, 1]) == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("day", "is_off"),
    [("2010-01-06", False), ("2011-01-06", True), ("2024-12-24", False), ("2025-12-24", True), ("2018-11-12", True)],
)
def test_holidays_are_those_of_the_year_being_billed(day, is_off):
    period = Period(date.fromisoformat(day), date.fromisoformat(day))
    kwh = zone_totals(supply(TARIFFS["energa"], period, group="B23"), flat(period))
    assert kwh[Zone.REST] == (96 if is_off else 52)


def test_a_winter_clock_reads_the_weekday_on_its_own_time():
    """In summer, Monday's first hour is still Sunday on the meter."""
    schedule = Schedule(
        name="s", clause="1", other_hours="night", days_off="weekends", hours=[{"zone": "day", "hours": "0-24"}]
    )
    groups = [{"code": "A23", "schedule": "s"}]
    tariff = Tariff(
        name="t", services="sale", prices="net", valid_from="2006-01-01", schedules=[schedule], groups=groups
    )
    monday = Period(date(2006, 7, 3), date(2006, 7, 3))
    assert zone_totals(supply(tariff, monday, group="A23", clock="winter"), flat(monday)) == {"day": 92, "night": 4}


def test_weekends_of_a_w_group_do_not_depend_on_the_meter():
    sunday = Period(date(2006, 1, 15), date(2006, 1, 15))
    assert zone_totals(supply(TARIFFS["zke"], sunday, group="G12w", days_off=False), flat(sunday))["night"] == 96


def test_excess_power_is_judged_by_each_days_contracted_power():
    period = Period(date(2006, 6, 1), date(2006, 6, 2))
    terms = {period.first: Terms(group="C21", power_kw=39), period.last: Terms(group="C21", power_kw=50)}
    tariff = TARIFFS["spomasz"]
    priced = price(Supply(period, terms, dict.fromkeys(tariff.services.each, [tariff]), VAT_22), flat(period, 10))
    [line] = [line for line in priced.lines if line.charge == "excess_power"]
    assert (line.quantity, line.amount) == (24, Decimal("489.60"))


def test_a_fuse_outside_the_table_is_refused():
    period = Period(date(2001, 1, 1), date(2001, 1, 31))
    with pytest.raises(Refusal, match="gives no power for a 32 A, 1-phase fuse"):
        price(supply(TARIFFS["energa"], period, group="C11", fuse_a=32, phases=1), flat(period))


def test_hours_and_months_wrap_around():
    assert parse_hours("23:30-0:30") == {94, 95, 0, 1}
    assert len(parse_hours("0-24")) == 96
    assert parse_months("11-2, 6") == {11, 12, 1, 2, 6}


@pytest.mark.parametrize("text", ["", "7", "7-7", "7-25", "7:10-8", "7-8-9", "24:30-1"])
def test_bad_hours_are_refused(text):
    with pytest.raises(Refusal):
        parse_hours(text)


def test_an_hour_in_two_zones_is_named():
    hours = [{"zone": "peak", "hours": "7-13"}, {"zone": "day", "hours": "12:30-14", "months": "5"}]
    [problem] = Schedule(name="s", clause="1", other_hours="night", hours=hours).problems()
    assert str(problem) == "s: In month 5, 12:30 falls in two zones."


@given(periods, st.lists(st.integers(1, 400)), st.integers(0, 2))
def test_cuts_never_change_a_periods_coarse_months(period, offsets, places):
    pieces = period.cut_before(period.first + timedelta(days) for days in offsets)
    each = [months_charged((piece,), period.first, places) for piece in pieces]
    assert (sum(each), min(each) >= 0) == (rounded(period.months, places), True)
