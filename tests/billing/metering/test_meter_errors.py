"""A known error holds for all that the meter measured."""

from decimal import Decimal

import pytest

from billing.metering import findings
from billing.metering.models import Finding, Reading
from tests.messy import billed, charged, correct, home, hours, kwh, plant, read
from tests.support import add_meter_file, add_states

pytestmark = pytest.mark.django_db


def note_error(day, percent, register="all_day"):
    reading = Reading.objects.get(date=day, register=register)
    reading.error_percent = percent
    reading.save()


@pytest.mark.parametrize("register", ["all_day", "inductive:all_day", "max_kw"])
def test_it_may_be_noted_on_any_register(register):
    plant(reactive=True)
    read({"2026-02-28": 0, "2026-03-31": 11000}, inductive="0.4")
    add_states({"2026-03-31": 77}, "max_kw")
    note_error("2026-03-31", 10, register)
    billed("2026-03-31")
    assert kwh() == [10000]
    assert (charged("capacity"), charged("reactive")) == (Decimal("1097.00"), 0)  # 5000 kWh × 0.2194
    assert charged("excess_power") == 10 * (70 - 60) * 28


def test_one_that_is_entered_on_a_warning():
    plant(reactive=True)
    read({"2026-02-28": 0, "2026-03-31": 1000, "2026-04-30": 12000}, inductive="0.4")
    add_states({"2026-03-31": 10, "2026-04-30": 66}, "max_kw")
    billed("2026-04-30")
    findings.estimate(Finding.objects.get(register="all_day"), Decimal(10))
    correct()
    assert (kwh(), charged("excess_power"), charged("reactive")) == ([1000, 10000], 0, 0)


def test_a_register_may_have_its_own_or_none():
    home("G13")
    for zone, percent in (("morning_peak", 10), ("afternoon_peak", 0), ("rest", 120)):
        add_states({"2026-02-28": 0, "2026-03-31": 1100}, zone)
        note_error("2026-03-31", percent, zone)
    section = billed("2026-03-31")[0].sections.get()
    assert section.kwh == {"morning_peak": "1000", "afternoon_peak": "1100", "rest": "500"}


def test_a_register_that_is_read_less_often_is_wrong_on_those_days_alone():
    home("G12")
    add_states({"2026-02-28": 0, "2026-03-31": 310, "2026-04-30": 640}, "day")
    add_states({"2026-02-28": 0, "2026-04-30": 640}, "night")
    note_error("2026-04-30", 10, "day")
    billed("2026-04-30")
    assert kwh() == [310 + 310, 300 + 300]


def test_an_estimate_is_corrected_with_the_readings_around_it():
    home(end="2026-03-31")
    home(start="2026-04-01", customer="K2")
    add_states({"2026-02-28": 0, "2026-04-30": 1320})
    add_meter_file("point,date,register,value,kind\nP1,2026-03-31,all_day,1100,estimated")
    note_error("2026-04-30", 10)
    billed("2026-04-30")
    assert kwh() == [1000, 200]


def test_intervals_of_reactive_energy():
    plant(reactive=True)
    hours("2026-03-01", "2026-03-31", kwh=lambda t: 11, inductive_kvarh=lambda t: "4.4")
    add_states({"2026-02-28": 0, "2026-03-31": 743 * 11})
    note_error("2026-03-31", 10)
    billed("2026-03-31")
    assert (kwh(), charged("reactive")) == ([7430], 0)
