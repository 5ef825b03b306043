import json
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.accounts.models import ImportedFile
from billing.metering.days import as_intervals
from billing.metering.imports import MeterFile
from billing.metering.models import IntervalDay, Reading
from common import warsaw
from common.messages import Refusal
from common.period import Period
from tests.support import CASES, add_contract, add_meter_file, add_run_case, add_states, command

pytestmark = pytest.mark.django_db
CLOCK_CHANGES = [date(2006, 3, 26), date(2006, 10, 29), date(2026, 3, 29), date(2026, 10, 25)]


def test_importing_twice_changes_nothing():
    add_run_case()
    before = Reading.history.count(), IntervalDay.history.count(), ImportedFile.objects.count()
    add_run_case()
    assert (Reading.history.count(), IntervalDay.history.count(), ImportedFile.objects.count()) == before
    assert before[:2] == (44, 31)


def test_polish_registers_and_kinds():
    add_contract()
    add_meter_file(
        "PPE;Data;Strefa;Stan;Rodzaj\nP1;31.01.2009;Całodobowa;1 200,5;zdalny\nP1;31.01.2009;indukcyjna:szczyt;3;"
    )
    assert [(each.register, str(each.value), each.kind) for each in Reading.objects.all()] == [
        ("all_day", "1200.5", "remote"),
        ("inductive:peak", "3", "physical"),
    ]


def test_a_new_value_replaces_the_old_with_a_warning_and_history():
    add_contract()
    add_states({"2009-01-31": 10})
    assert "replaced" in str(add_states({"2009-01-31": 11}).warnings[0])
    assert [row.value for row in Reading.history.all()] == [11, 10]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("P9,2009-02-28,all_day,1", "point: There is no delivery point “P9”"),
        (",2009-02-28,all_day,1", "point: A value is required"),
        ("P1,2009-02-30,all_day,1", "date"),
        ("P1,2009-02-28,evening,1", "register: “evening” is not one of"),
        ("P1,2009-02-28,all_day,-1", "value: -1 is not between"),
        ("P1,2009-01-31,all_day,6", "value: Row 2 gives a different value"),
    ],
)
def test_a_bad_reading_refuses_the_whole_file(rows, cause):
    add_contract()
    with pytest.raises(Refusal, match=f"meter.csv, row 3, column {cause}"):
        add_meter_file("point,date,register,value\nP1,2009-01-31,all_day,5\n" + rows)
    assert not Reading.objects.exists()


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2009-03-29 01:45,1\n2009-03-29 02:00,1", "row 3, column start: .*does not exist"),
        ("2009-01-01 00:00,1\n2009-01-01 00:10,1", "row 3, column start: .*quarter of an hour"),
        ("2009-01-01 00:00,1\n2009-01-01 00:00,2", "row 3, column start: .*appears twice"),
        ("2009-01-01 00:00,1\n2009-01-01 00:30,1", "30 minutes apart"),
        ("2009-01-01 00:00,1\n2009-01-02 00:00,1", "1440 minutes apart"),
        ("2009-01-01 23:00,1\n2009-01-01 24:00,1", "row 3, column start"),
        ("2009-01-01,1", "row 2, column start: .*not a date and time"),
        ("2009-01-01 00:00,-1", "row 2, column kwh"),
        ("2009-01-01 00:00,", "row 2, column kwh: A value is required"),
    ],
)
def test_bad_intervals_are_refused(rows, cause):
    add_contract()
    with pytest.raises(Refusal, match=cause):
        add_meter_file("start,kwh\n" + rows, "P1")
    assert not IntervalDay.objects.exists()


def test_an_ambiguous_code_needs_its_utility(tmp_path):
    add_contract()
    add_contract("spomasz", start="2006-05-01")
    with pytest.raises(Refusal, match="ambiguous"):
        add_states({"2009-01-31": 1})
    (tmp_path / "r.csv").write_text("date,register,value\n2009-01-31,all_day,1")
    command("import_readings", tmp_path / "r.csv", "--point", "P1", "--utility", "spomasz")
    assert Reading.objects.get().point.utility.slug == "spomasz"


def test_a_later_file_fills_the_gaps_of_a_day():
    add_contract()
    add_meter_file("start,kwh\n2009-01-01 00:00,1\n2009-01-01 00:15,2", "P1")
    assert add_meter_file("start,kwh\n2009-01-01 00:30,3\n2009-01-01 00:45,4", "P1").counts == {"new": 1}
    day = IntervalDay.objects.get()
    assert (day.total_kwh, day.missing) == (10, 92)


def test_a_dry_run_of_intervals_needs_no_point(tmp_path):
    (tmp_path / "i.csv").write_text(
        "start,kwh,export_kwh\n2009-03-29 00:00,1.5,0\n2009-03-29 01:00,2,1\n2009-03-29 04:00,3,0.25"
    )
    assert json.loads(command("import_readings", tmp_path / "i.csv", "--dry-run")) == {
        "intervals": 3,
        "first_start": "2009-03-29T00:00:00+01:00",
        "last_start": "2009-03-29T04:00:00+02:00",
        "kwh": "6.5",
        "export_kwh": "1.25",
        "missing": 1,
    }


def test_a_dry_run_of_readings_stores_nothing():
    add_run_case()
    Reading.objects.all().delete()
    assert json.loads(command("import_readings", CASES / "run/readings.csv", "--dry-run"))["new"] == 44
    assert not Reading.objects.exists()


@given(
    st.sampled_from(CLOCK_CHANGES) | st.dates(date(2000, 1, 1), date(2040, 1, 1)),
    st.sampled_from([1, 4]),
    st.booleans(),
    st.booleans(),
    st.integers(1, 10**9),
)
def test_no_day_loses_anything_on_its_way_to_rating(day, step, with_offset, backwards, unit):
    period = Period(day, day)
    quarters = warsaw.quarters(period)[::step]
    labels = [warsaw.quarter_label(quarter)[: None if with_offset else 16] for quarter in quarters]
    rows = [f"{label},{Decimal(index * unit).scaleb(-6):f}" for index, label in enumerate(labels)]
    file = MeterFile("i.csv", "\n".join(["start,kwh", *rows[:: -1 if backwards else 1]]).encode())
    [[(_day, data)]] = (point.days() for point in file.intervals)
    stored = IntervalDay(date=day, **data.columns())
    series = as_intervals({day: stored.data}, period).kwh
    assert series.reshape(-1, step).sum(axis=1).tolist() == [index * unit * 100 for index in range(len(quarters))]
