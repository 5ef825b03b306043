"""Meter files in the layouts of distributors' portals, and as people save them."""

import csv
import io
import json
import re
import tracemalloc
from datetime import date, datetime, timedelta
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.accounts.models import ImportedFile
from billing.invoices.documents.exports import invoice_as_json
from billing.metering.days import as_intervals
from billing.metering.imports import MeterFile
from billing.metering.models import IntervalDay
from billing.metering.readers import layouts, spool
from common import warsaw
from common.messages import Refusal, plain_value
from common.period import DAY, Period
from common.tables import sheets
from tests.installation import expected_figures, figures
from tests.support import CASES, add_contract, add_contracts, add_meter_file, bill, command, outside_file

pytestmark = pytest.mark.django_db
ENEA = "Data;" + ";".join(
    f"Wolumen energii elektrycznej {way} {when} godzinowym"
    for when in ("przed bilansowaniem", "po bilansowaniu")
    for way in ("pobranej z sieci", "oddanej do sieci")
)
REPORT = "Nr platnika;Nr punktu poboru energii;Rodzaj energii;Data i godzina;Strefa;Wartosc[kWh/kvar];Kompletnosc[%]"
PGE = "KodPP;DataOdczytu;Kierunek;" + ";".join(f"H{hour:02}" for hour in range(1, 26))


def comma(number):
    return f"{number:f}".replace(".", ",")


def wall_end(start, minutes=60):
    return start.replace(tzinfo=None) + timedelta(minutes=minutes)


@pytest.mark.parametrize(("times", "minutes"), [(["1:00", "2:00", "3:00"], 60), (["1:00", "1:15", "1:30"], 15)])
def test_an_empty_value_between_two_others_is_a_gap(times, minutes):
    add_contract()
    rows = [f"05.01.2026 {time};{value};pobór" for time, value in zip(times, ["1,5", "", "2,5"], strict=True)]
    add_meter_file("\n".join(["Data;Wartość kWh;Rodzaj", *rows]), "P1")
    day = IntervalDay.objects.get()
    assert (day.minutes, day.total_kwh, day.missing) == (minutes, 4, 1440 // minutes - 2)


def long_layout(hours, zone=""):
    series = {"pobór": 1, "oddanie": 2, "pobrana po zbilansowaniu": 2, "oddana po zbilansowaniu": 1}
    return [f"Data;{zone and ' Strefa;'} Wartość kWh;Rodzaj;"] + [
        f"{row[0]:%d.%m.%Y} {row[0].hour + 1}:00;{zone}{comma(row[place])};{name};"
        for name, place in series.items()
        for row in hours
    ]


def pge_layout(hours):
    days = {start.date(): [row for row in hours if row[0].date() == start.date()] for start, _, _ in hours}
    return [PGE] + [
        f"P1;{day:%Y%m%d};{name};" + ";".join([*(comma(value(row)) for row in rows), "", ""][:25])
        for day, rows in days.items()
        for name, value in {
            "En.Czynna Pobrana": lambda row: row[1],
            "En.Czynna Oddana": lambda row: row[2],
            "En. Czynna zbilansowana": lambda row: row[1] - row[2],
        }.items()
    ]


def true_end(start):
    return datetime.fromtimestamp(start.timestamp() + 3600, warsaw.WARSAW)


WRITERS = {
    "own": lambda hours: ["start,kwh,export_kwh"] + [f"{s:%Y-%m-%d %H:%M},{a},{b}" for s, a, b in hours],
    "own, true ends": lambda hours: (
        ["koniec;pobór;oddanie"] + [f"{true_end(s):%Y-%m-%d %H:%M};{a};{b}" for s, a, b in hours]
    ),
    "Tauron wide": lambda hours: (
        ["Data, godzina;Pobór energii [kWh];Oddanie [kWh];"]
        + [f"{s.date()} {wall_end(s).hour or '00'}:00;{comma(a)};{comma(b)};" for s, a, b in hours]
    ),
    "Tauron long": long_layout,
    "Tauron with zones": lambda hours: long_layout(hours, "T1;"),
    "Tauron report": lambda hours: (
        [REPORT]
        + [
            f"1;PPE:590000000000000013;energia czynna {name};{wall_end(s):%F %H:%M};Cała doba;{comma(value)};100,00"
            for s, a, b in hours
            for name, value in (("pobrana", a), ("oddana", b), ("pobrana netto", b))
        ]
    ),
    "PGE": pge_layout,
    "Enea": lambda hours: (
        [ENEA] + [f'\0"=""{s:%Y-%m-%d %H}:59""";"{comma(a)}";"{comma(b)}";"0";"0"' for s, a, b in hours]
    ),
    "Enea, starts": lambda hours: [
        ENEA,
        *(f'"{s:%Y.%m.%d %H}:00:00";{comma(a)};{comma(b)};0;0' for s, a, b in hours),
        "2001.01.01 00:00:00;---;---;---;---",
    ],
}


def last_sunday(year, month):
    return max(day for day in Period(date(year, month, 25), date(year, month, 31)) if day.weekday() == 6)


any_day = st.dates(date(1997, 1, 1), date(2100, 1, 1)) | st.builds(
    last_sunday, st.integers(1997, 2100), st.sampled_from([3, 10])
)


@pytest.mark.parametrize("layout", WRITERS)
@given(any_day, st.integers(1, 10**6), st.sampled_from(["utf-8", "cp1250"]))
def test_every_layout_loses_nothing_on_any_day(layout, day, seed, encoding):
    period = Period(day - DAY, day)
    starts = list(map(warsaw.quarter_start, warsaw.quarters(period)[::4]))
    hours = [(start, Decimal(seed + n).scaleb(-3), Decimal(n).scaleb(-3)) for n, start in enumerate(starts)]
    file = MeterFile("f.csv", "\r\n".join(WRITERS[layout](hours)).encode(encoding))
    [point] = file.intervals
    read = as_intervals({day: IntervalDay(date=day, **data.columns()).data for day, data in point.days()}, period)
    assert (read.kwh[::4] * 4 // 10**5).tolist() == [seed + n for n in range(len(starts))]
    assert ((read.export_kwh[::4] * 4 // 10**5).tolist(), file.table.warnings) == (list(range(len(starts))), [])


def test_the_real_files_give_their_figures():
    expected = json.loads(outside_file("real-files/expected.json").read_text())
    for name, wanted in (each for each in expected.items() if each[0].startswith("meter/")):
        found = json.loads(command("import_readings", outside_file(f"real-files/{name}"), "--dry-run"))
        for each in (found, wanted):
            each.update(kwh=Decimal(each["kwh"]), export_kwh=Decimal(each["export_kwh"]), note="")
        assert found == wanted, name


def test_a_file_of_balances_alone_is_split_and_says_so():
    file = MeterFile("f.csv", f"{PGE}\nP1;20260601;En. Czynna zbilansowana;1,5;-2{';' * 23}".encode())
    summary = file.interval_summary()
    assert (summary["kwh"], summary["export_kwh"], "only hourly balances" in str(file.table.warnings[0])) == (
        1.5,
        2,
        True,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Data;Wartość kWh;Rodzaj\n2022-03-27 2:00;1;pobór\n2022-03-27 3:00;1;pobór",
            "row 3, column Data: .*does not exist",
        ),
        ("Data;Wartość kWh;Rodzaj\n2022-03-01 2:00;1;coś", "row 2, column Rodzaj: “coś” is not a known kind"),
        ("Data;Wartość kWh;Rodzaj\n" + "2022-10-30 3:00;1;pobór\n" * 3, "row 4, .*more than twice"),
        ("end,kwh\n2022-03-01 23:00,1\n2022-03-01 00:00,1", "row 3, .*closes that date"),
        ("data,kwh\n2022-03-01 01:00,1", "A daily total has no time"),
        ("date,kwh\n2022-03-01,1\n2022-04-01,1", "minutes apart"),
        ("point,start,kwh\n5.9E+17,2022-03-01 01:00,1", "row 2, column point: A spreadsheet has rounded"),
        ("start;kwh\n2022-03-01 01:00;1,234\n2022-03-01 02:00;5.5", "row 2, column kwh: .*ambiguous"),
        (f"{PGE}\nP1;20260329;Pobrana;{'1;' * 24}", "row 2, .*does not exist"),
        (f"{PGE}\nP1;20260601;Pobrana;{'1;' * 24}1", "row 2, column H25"),
    ],
)
def test_a_doubtful_file_is_refused_by_row(text, cause):
    with pytest.raises(Refusal, match=cause):
        MeterFile("f.csv", text.encode()).interval_summary()


def daily_file(period):
    return ";Pobór energii [kWh];Oddanie [kWh];\n" + "".join(f"{day};10,5;0;\n" for day in period)


def test_daily_totals_serve_one_zone_and_never_hours():
    march = Period(date(2009, 3, 1), date(2009, 3, 31))
    for point, group in (("P1", "C11"), ("P2", "C22a")):
        add_contract(group=group, start="2009-03-01", point=point)
        add_meter_file(daily_file(march), point)
    [invoice], held = bill("2009-03-31")
    assert (invoice.sections.get().kwh, "Daily totals cannot serve zones" in held["P2"]) == ({"all_day": "326"}, True)


def test_each_value_knows_its_file_and_a_total_does_not_cost_detail():
    add_contract()
    hours = [f"2009-01-01 {hour}:00,0.4375" for hour in range(24)]
    for part in (hours[:10], hours[10:]):
        add_meter_file("\n".join(["start,kwh", *part]), "P1")
    first, second = ImportedFile.objects.filter(name="meter.csv").order_by("pk")
    assert IntervalDay.objects.get().value_origins["kwh"].tolist() == [first.pk] * 10 + [second.pk] * 14
    assert add_meter_file("date,kwh\n2009-01-01,10.5", "P1").counts == {"same": 1}
    assert first.file.read().decode().endswith("9:00,0.4375")


POLISH = {
    "customer": "Odbiorca",
    "point": "PPE",
    "date": "DATA",
    "register": "Strefa",
    "value": "Stan",
    "start": "Początek",
}


def resaved(name, encoding="utf-8", separator=",", polish=False, untidy=False, xlsx=False):
    rows = list(csv.reader((CASES / f"run/{name}.csv").open(encoding="utf-8")))
    numeric = [title in ("value", "kwh", "power_kw", "inductive_kvarh", "capacitive_kvarh") for title in rows[0]]

    def cell(text, is_number):
        if xlsx and text and is_number:
            return float(text)
        if day := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(.*)", text):
            return (
                datetime.fromisoformat(text)
                if xlsx and not day[4]
                else f"{day[3]}.{day[2]}.{day[1]}{day[4]}"
                if polish
                else text
            )
        return f"{Decimal(text):,f}".replace(",", " ").replace(".", ",") if polish and text and is_number else text

    rows = [
        [POLISH.get(t, t.upper()) if polish else t for t in rows[0]],
        *(list(map(cell, row, numeric)) for row in rows[1:]),
    ]
    if untidy:
        rows = [["Dane, rok 2009"], [], *([f" {each} " for each in row[::-1]] + ["", ""] for row in rows), [], ["", ""]]
    if xlsx:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(file := io.BytesIO())
        return file.getvalue()
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize(
    "form",
    [
        {"encoding": "utf-8-sig", "untidy": True},
        {"encoding": "utf-16", "separator": "\t", "polish": True},
        {"encoding": "cp1250", "separator": ";", "polish": True, "untidy": True},
        {"encoding": "iso-8859-2", "polish": True},
        {"xlsx": True},
    ],
    ids=str,
)
def test_the_run_case_saved_again_gives_the_same_invoices(form):
    add_contracts(resaved("contracts", **form))
    for name in ("readings", "intervals"):
        add_meter_file(resaved(name, **form))
    invoices = bill("2009-12-31")[0]
    assert (
        figures(json.loads(json.dumps(list(map(invoice_as_json, invoices)), default=plain_value))) == expected_figures()
    )
    assert "Ślusarnia Przykładowa s.c." in {invoice.buyer["name"] for invoice in invoices}


@given(st.sampled_from(list(WRITERS)), st.integers(0, 10**6), st.binary(max_size=5), st.integers(0, 5))
def test_damaged_bytes_give_a_refusal_or_a_whole_import(layout, place, noise, cut):
    starts = map(warsaw.quarter_start, warsaw.quarters(Period(date(2026, 10, 24), date(2026, 10, 25)))[::4])
    content = "\n".join(WRITERS[layout]([(start, Decimal("1.25"), Decimal(0)) for start in starts])).encode()
    place %= len(content)
    try:
        summary = MeterFile("f.csv", content[:place] + noise + content[place + cut :]).interval_summary()
    except Refusal as refusal:
        assert "f.csv" in str(refusal)
    else:
        assert summary["intervals"] >= 24


def test_a_late_error_leaves_nothing_behind(monkeypatch, settings):
    monkeypatch.setattr("billing.metering.imports.DAYS_A_BATCH", 1)
    for point in ("P1", "P2"):
        add_contract(point=point)
    files = set(settings.MEDIA_ROOT.rglob("*.csv"))
    with pytest.raises(Refusal, match="row 4.*does not exist"):
        add_meter_file("point,start,kwh\nP1,2009-03-28 01:00,1\nP2,2009-03-29 01:00,1\nP2,2009-03-29 02:00,1")
    assert (IntervalDay.history.count(), set(settings.MEDIA_ROOT.rglob("*.csv"))) == (0, files)


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_RECORDS_IN_MEMORY", 10_000)
    monkeypatch.setattr(spool, "MEGABYTE", 1000)
    labels = list(map(warsaw.quarter_label, warsaw.quarters(Period(date(2026, 1, 1), date(2026, 1, 10)))))

    def peak(points):
        (path := tmp_path / "i.csv").write_text(
            "point,start,kwh\n" + "".join(f"{p},{each},1\n" for each in labels for p in range(points))
        )
        tracemalloc.start()
        with path.open("rb") as file:
            assert MeterFile("i.csv", file).interval_summary()["intervals"] == points * 960
        highest = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return highest

    assert peak(25) * 1.3 > peak(100)


def test_limits_are_met_before_any_row_is_read(monkeypatch):
    monkeypatch.setitem(vars(layouts.OWN), "most_rows", 3)
    with pytest.raises(Refusal, match="more than the limit of 3 rows"):
        MeterFile("f.csv", b"start,kwh\n" + b"x,x\n" * 4)
    monkeypatch.setattr(sheets, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(Refusal, match="Unpacked"):
        MeterFile("f.xlsx", resaved("readings", xlsx=True))


def test_a_workbook_hides_nothing():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet()):
        for row in (["start", "kwh"], ["2026-01-01 00:00", 1]):
            sheet.append(row)
    for cause in ("more than one sheet", "cell B2: the formula has no result"):
        book.save(file := io.BytesIO())
        with pytest.raises(Refusal, match=cause):
            MeterFile("f.xlsx", file.getvalue())
        book.active["B2"] = "=1+1"
