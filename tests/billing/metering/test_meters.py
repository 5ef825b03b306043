"""Meters, the checks before billing, and estimates."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from billing.invoices.corrections import correcting
from billing.invoices.documents import document
from billing.invoices.models import Invoice
from billing.invoices.runs import bill_runs
from billing.metering import charts, findings
from billing.metering.models import Finding, IntervalDay, Meter, Reading
from common.messages import Message, Refusal
from common.period import Period, month_end
from common.web.pages import admin_url
from decisions.models import Utility
from tests.support import TODAY, add_contract, add_meter_file, add_states, bill, command, hourly_file, staff

pytestmark = pytest.mark.django_db
JANUARY = Period(date(2009, 1, 1), date(2009, 1, 31))


def billed_kwh(to):
    invoices, held = bill(to)
    assert held == {}
    return [sum(map(int, invoice.sections.get().kwh.values())) for invoice in invoices]


def finding(to):
    bill(to)
    return Finding.objects.get(status="open")


def notes(invoice):
    return " ".join(str(Message.from_json(each)) for each in invoice.sections.get().notes)


def monthly(*uses, register="all_day", first=date(2008, 12, 1)):
    add_states({month_end(first, n): sum(uses[:n]) for n in range(len(uses) + 1)}, register)


def test_a_multiplier_scales_energy_and_power_and_a_register_rolls_over():
    point = add_contract("spomasz", "C21", "2006-06-01", power_kw=60).point
    Meter.objects.create(point=point, number="A1", digits=4, multiplier=20)
    add_states({"2006-05-31": 9950, "2006-06-30": 50, "2006-07-31": 80})
    add_states({"2006-06-30": "3.5"}, "max_kw")
    assert billed_kwh("2006-07-31") == [2000, 600]
    invoice = Invoice.objects.last()
    assert invoice.sections.get().lines.get(charge="excess_power").quantity == 10
    assert all(each in document.render_html(invoice) for each in ("licznik A1", "mnożna 20", "przekręciło"))
    with pytest.raises(Refusal, match="row 2, column value: 10000 does not fit the meter's 4 digits"):
        add_states({"2006-08-31": 10000})


@pytest.mark.parametrize(("day", "uses"), [("2009-01-15", [40 + 50, 100]), ("2009-01-31", [40, 150])])
def test_a_meter_is_exchanged_inside_or_at_the_end_of_a_period(client, day, uses):
    point = add_contract().point
    add_states({"2008-12-31": 1000})
    client.force_login(staff("clerk"))
    form = {
        "installed_date": day,
        "number": "B2",
        "multiplier": "10",
        "old|all_day": "1040",
        "new|all_day": "3",
        "reason": "x",
    }
    assert client.post(f"/admin/points/{point.pk}/exchange/", form).status_code == 302
    add_meter_file(
        "point,date,register,value,meter\nP1,2009-02-28,all_day,18,B2"
        + "\nP1,2009-01-31,all_day,8,B2" * (day < "2009-01-31")
    )
    assert billed_kwh("2009-01-31") + billed_kwh("2009-02-28") == uses
    with pytest.raises(Refusal, match="has meter B2"):
        add_meter_file("point,date,register,value,meter\nP1,2009-03-31,all_day,20,C3")


@pytest.mark.parametrize(
    ("way", "values", "uses"),
    [
        ("correct", {"state|all_day": "6300"}, [200]),
        ("rollover", {}, [9900]),
        ("accept", {}, [0]),
        ("estimate", {}, [90]),
    ],
)
def test_a_state_that_goes_down_holds_until_staff_settle_it(client, way, values, uses):
    Meter.objects.create(point=add_contract().point, number="A1", digits=4)
    add_states({"2008-12-31": 6000, "2009-01-31": 6100, "2009-02-28": 6000})
    found = finding("2009-02-28")
    assert (found.kind, finding("2009-02-28"), Invoice.objects.count()) == ("goes_down", found, 1)
    client.force_login(staff("clerk"))
    assert "6\xa0190" in client.get(admin_url(found)).text
    client.post(admin_url(found), {"do": way, "reason": "x", **values})
    assert billed_kwh("2009-02-28") == uses


def test_a_hold_that_is_mended_elsewhere_leaves_the_queue():
    add_contract()
    monthly(100)
    assert finding("2009-02-28").kind == "no_reading"
    add_states({"2009-02-28": 200})
    assert (billed_kwh("2009-02-28"), Finding.objects.get().status) == ([100], "corrected")


@pytest.mark.parametrize(
    ("states", "day", "state", "basis"),
    [
        ({"2008-12-31": 0, "2009-01-31": 310}, "2009-02-28", 590, "previous period's daily average"),
        (
            {"2007-12-31": 0, "2008-01-31": 310, "2008-02-28": 730, "2008-12-31": 5000, "2009-01-31": 5620},
            "2009-02-28",
            6460,
            "times 1.50",
        ),
        ({"2008-12-31": 100, "2009-01-31": 5, "2009-02-28": 690}, "2009-01-31", 410, "by days"),
        ({"2009-01-31": 500, "2009-02-28": 780}, "2009-01-31", 190, "next period's"),
    ],
)
def test_an_estimate_follows_the_tariffs_order_and_is_printed(states, day, state, basis):
    add_contract()
    add_states(states)
    findings.estimate(finding(day))
    estimate = Reading.objects.get(kind="estimated")
    assert (estimate.value, basis in str(Message.from_json(estimate.basis))) == (state, True)
    assert "szacowany" in document.render_html(bill(day)[0][0])


def test_a_real_reading_replaces_an_estimate_without_losing_it_or_any_energy():
    add_contract()
    monthly(310)
    findings.estimate(finding("2009-02-28"))
    assert "daily average" in notes(bill("2009-02-28")[0][0])
    add_states({"2009-02-28": 500, "2009-03-31": 800})
    add_meter_file("point,date,register,value,kind\nP1,2009-02-28,all_day,7,estimated")
    reading = Reading.objects.get(date="2009-02-28")
    assert (reading.value, reading.kind, reading.estimate, billed_kwh("2009-03-31")) == (500, "physical", 590, [300])
    [correction] = correcting.correct_amounts(Invoice.objects.first().customer, "Odczyt", TODAY)
    assert correction.sections.get().kwh == {"all_day": "190"}


@pytest.mark.parametrize(("read", "zones"), [({"off_peak": 900}, ("200", "600")), ({"all_day": 1200}, ("200", "600"))])
def test_a_failed_zone_register_is_split_in_the_previous_proportions(read, zones):
    add_contract(group="C22a")
    for register, use in {"peak": 100, "off_peak": 300, "all_day": 400}.items():
        monthly(use, register=register)
    for register, state in read.items():
        add_states({"2009-02-28": state}, register)
    findings.estimate(finding("2009-02-28"))
    assert bill("2009-02-28")[0][0].sections.get().kwh == dict(zip(("peak", "off_peak"), zones, strict=True))


@pytest.mark.parametrize(("last", "kinds"), [(1000, ["spike"]), (0, ["zeros"]), (250, [])])
def test_a_spike_or_zeros_warn_and_do_not_hold(last, kinds):
    add_contract()
    monthly(100, 100, last)
    assert billed_kwh("2009-03-31") == [100, 100, last]
    assert [each.kind for each in Finding.objects.all()] == kinds


def test_a_dry_run_finds_a_spike_first_and_a_known_error_corrects_it(client):
    add_contract()
    monthly(100, 100, 1000)
    bill("2009-02-28")
    assert "due niedzica K1" in command("bill", "--to", "2009-03-31", "--dry-run")
    run = bill_runs.create_run(Utility.named("niedzica"), date(2009, 3, 31), TODAY, is_dry=True)
    bill_runs.bill_some(run, 10)
    client.force_login(staff("clerk"))
    assert ("usually about" in client.get(admin_url(run)).text, Invoice.objects.count()) == (True, 2)
    findings.estimate(Finding.objects.get(), Decimal(25))
    assert (billed_kwh("2009-03-31"), Finding.objects.count()) == ([800], 1)


def january_without(*stamps, use=lambda start: 2 if start.weekday() < 5 else 1):
    rows = hourly_file(JANUARY, kwh=use).decode().splitlines()
    return "\n".join(row for row in rows if not row.startswith(stamps))


def test_a_short_gap_is_filled_from_like_days_and_real_data_replaces_it():
    point = add_contract(group="C22a").point
    add_meter_file(january_without("2009-01-14T10", "2009-01-18"), "P1")
    found = finding("2009-01-31")
    assert "no data" in [str(name) for name, _, _ in charts.chart_of(point, None).layers]
    findings.estimate(found)
    filled = IntervalDay.objects.filter(estimated__gt=0).order_by("date")
    assert [(each.estimated, each.total_kwh) for each in filled] == [(1, 48), (24, 24)]
    assert [str(name) for name, _, _ in charts.chart_of(point, None).layers] == ["peak", "off-peak", "estimated"]
    assert "Estimated intervals: 25" in notes(bill("2009-01-31")[0][0])
    add_meter_file("start,kwh\n2009-01-14 10:00,2\n2009-01-14 11:00,2", "P1")
    day = IntervalDay.objects.get(date="2009-01-14")
    assert (day.estimated, [row.estimated for row in day.history.all()]) == (0, [0, 1, 0])


def test_interval_data_is_checked_for_spikes_and_zeros():
    add_contract()
    use = lambda start: 500 if start.day == 20 and start.hour == 3 else 0 if start.day in (10, 11) else 2  # noqa: E731
    add_meter_file(january_without("none", use=use), "P1")
    bill_runs.bill_some(bill_runs.create_run(Utility.named("niedzica"), JANUARY.last, TODAY, is_dry=True), 5)
    assert [(each.kind, each.date.day) for each in Finding.objects.order_by("pk")] == [("spike", 20), ("zeros", 10)]
    for each in Finding.objects.all():
        findings.estimate(each)
    assert billed_kwh("2009-01-31") == [31 * 48]


def test_a_round_is_typed_and_stored_whole_or_not_at_all(client):
    first, second = add_contract().point, add_contract(group="C22a", point="P2").point
    add_contract(group="R", sirens=1, point="P3")
    add_states({"2008-12-31": 100})
    client.force_login(staff("clerk"))
    url = f"{admin_url(Reading, 'round')}?utility={first.utility_id}&date=2009-01-31&kind=customer"
    keys = [row["slot"].key for row in client.get(url).context["rows"]]
    assert keys == [f"{first.pk}|all_day", f"{second.pk}|peak", f"{second.pk}|off_peak"]
    typed = dict(zip(keys, ["99", "1 200,5", ""], strict=True))
    assert ("below the previous state" in client.post(url, typed).text, Reading.objects.count()) == (True, 1)
    client.post(url, typed | {keys[0]: "150"})
    assert [(str(each.value), each.kind) for each in Reading.objects.filter(date="2009-01-31")] == [
        ("150", "customer"),
        ("1200.5", "customer"),
    ]
    assert "has just stored 150" in client.post(url, {keys[0]: "160"}).text


def test_the_points_page_plots_readings_with_the_contracted_power(client):
    point = add_contract(power_kw=5).point
    monthly(744, 672)
    client.force_login(staff("auditor"))
    chart = client.get(admin_url(point)).context["chart"]
    assert (chart.period.last - chart.period.first, bool(chart.power)) == (timedelta(days=364), True)
    assert chart.layers[0][2].count("V166.7") == 2  # 1 kW on a scale of 6


def test_a_file_describes_a_meter_but_cannot_change_it():
    add_contract()
    header = "punkt;data;strefa;stan;licznik;mnożna\n"
    add_meter_file(header + "P1;31.12.2008;all_day;1;A1;40\nP1;31.01.2009;all_day;3,5;A1;40")
    with pytest.raises(Refusal, match="row 2.*another multiplier"):
        add_meter_file(header + "P1;28.02.2009;all_day;5;A1;20")
    assert (billed_kwh("2009-01-31"), Meter.objects.get().number) == ([100], "A1")


def test_new_terms_start_as_the_latest(client):
    contract = add_contract(power_kw=7, billing_months=3)
    client.force_login(staff("clerk"))
    form = client.get(admin_url(contract)).context["inline_admin_formsets"][0].formset.empty_form
    assert [form[name].value() for name in ("group", "power_kw", "billing_months", "valid_from")] == [
        "C11",
        "7",
        3,
        None,
    ]


def test_what_the_meter_did_not_record_is_noted_and_what_it_cannot_have_is_refused():
    add_contract("demo", "B23", "2026-01-01", power_kw=100)
    for register in ("morning_peak", "afternoon_peak", "rest"):
        monthly(1000, register=register, first=date(2025, 12, 1))
    monthly(30000, register="capacity_kwh", first=date(2025, 12, 1))
    assert "more than all the energy" in bill("2026-01-31")[1]["P1"]
    add_states({"2026-01-31": 2000}, "capacity_kwh")
    text = notes(bill("2026-01-31")[0][0])
    assert ("highest power was not read" in text, "Reactive energy was not read" in text) == (True, True)
