import io
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from common.messages import Refusal
from common.web.pages import admin_url
from tariffs import storage
from tariffs.editing import grid_file, versions
from tariffs.editing.grid import Grid
from tariffs.models import Rate, Tariff
from tariffs.publishing import pictures
from tariffs.rating.schedules import Schedule
from tariffs.rating.vocabulary import DayKind, Zone
from tests.support import bundled, new_version, staff, take_step

pytestmark = pytest.mark.django_db


def cell(group, charge="energy", unit="zł/kWh", zone="", season=""):
    return f"{group}|{zone}|{season}|||||0|{charge}|{unit}"


def shown(page):
    """What a browser would send from the grid."""
    rows = [(code, priced, cells) for code, priced, own in page.context["groups"] for _row, cells in own]
    values = {each["key"]: each["text"] for _, _, cells in rows for each in cells if each["is_open"]}
    for name, value in page.context["kept"]:
        values.setdefault(name, []).append(value)
    return values | {
        "priced": [code for code, priced, _ in rows if priced],
        "seen": page.context["form"]["seen"].value(),
    }


def send(client, draft, values, page=None):
    url = admin_url(draft, "grid")
    return client.post(url, shown(page or client.get(url)) | {"reason": "x"} | values, follow=True)


def rates(draft, group):
    return {(r.charge, r.zone, r.season): (str(r.value), r.clause) for r in draft.groups.get(code=group).rates.all()}


@pytest.fixture
def draft(client):
    client.force_login(staff("clerk"))
    return new_version("niedzica", "2010-01-01")


def test_the_grid_changes_adds_and_removes_rates(client, draft):
    values = {cell("C22a", zone="peak"): " 0,370 zł", cell("C22a", zone="off_peak"): "", "split": "C22a|season"}
    values |= {cell("C22a", zone="off_peak", season=season): "0.25" for season in ("summer", "winter")}
    assert "Changes saved: 4" in send(client, draft, values).text
    assert rates(draft, "C22a") == {
        ("energy", "peak", ""): ("0.370", "6.1"),
        ("energy", "off_peak", "summer"): ("0.25", "6.1"),
        ("energy", "off_peak", "winter"): ("0.25", "6.1"),
        ("subscription", "", ""): ("6.00", "6.2"),
    }


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({cell("C21"): "0,3x"}, "C21, Active energy: “0,3x” is not a number"),
        ({cell("C21"): "-1"}, "cannot be a rate"),
        ({cell("C21"): "1e99"}, "cannot be a rate"),
        ({cell("C21", "trade", "zł/month"): "5", "column": "trade|zł/month"}, "Give the clause for “Trade fee”"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_is_stored_or_lost(client, draft, values, complaint):
    before = storage.read(draft)
    text = send(client, draft, {cell("C11"): "0,9999"} | values).text
    assert (complaint in text, 'value="0,9999"' in text, storage.read(draft)) == (True, True, before)


def test_a_stale_grid_overwrites_nothing(client, draft):
    stale = client.get(admin_url(draft, "grid"))
    send(client, draft, {cell("C11"): "0,5"})
    assert "changed this on" in send(client, draft, {cell("C21"): "0,6"}, stale).text
    assert [rates(draft, code)["energy", "all_day", ""][0] for code in ("C11", "C21")] == ["0.5", "0.3164"]


@pytest.mark.parametrize("language", ["pl", "en"])
def test_every_bundled_grid_survives_its_form_and_its_spreadsheet(client, settings, language):
    settings.LANGUAGE_CODE = language
    for version in Tariff.objects.all():
        grid = Grid(storage.read(version))
        with translation.override(language):
            content = grid_file.export(grid)
        values, warnings = grid_file.read(grid, "t.xlsx", content)
        assert (grid.changes(values), warnings) == ({}, [])
        assert len(grid.rates) == sum(len(group.rates) for group in grid.tariff.groups)
        assert all(values[key] == rate.value for key, rate in grid.rates.items())
    client.force_login(staff("clerk", "energa"))
    waiting = versions.submit(new_version("energa", "2002-01-01"))
    send(client, waiting, {})
    assert Tariff.objects.get(pk=waiting.pk).status == "submitted"


def test_a_spreadsheet_is_previewed_then_saved(client, draft):
    book = openpyxl.load_workbook(io.BytesIO(client.get(admin_url(draft, "export_rates")).content))
    assert [each.value for each in book.active[2]][:3] == ["C11", None, 0.3164]
    book.active["C2"] = 0.35
    book.save(file := io.BytesIO())
    preview = client.post(admin_url(draft, "import_rates"), {"file": SimpleUploadedFile("r.xlsx", file.getvalue())})
    assert ("changes: 1." in preview.text, Rate.objects.filter(value=Decimal("0.35")).count()) == (True, 0)
    send(client, draft, {"imported": "1"}, preview)
    rate = Rate.objects.get(value=Decimal("0.35"))
    assert (str(rate.value), rate.history.first().history_source) == ("0.3500", "import")


@pytest.mark.parametrize(
    ("rows", "complaint"),
    [
        ("C99;;1", "row 2, column Grupa: The tariff has no such group"),
        ("C11;nocna;1", "no such zone"),
        ("C11;;1\nC11;;2", "row 3.*appears twice"),
        ("C11;;dużo", r"row 2, column Energia czynna \[zł/kWh\]: “dużo” is not a number"),
    ],
)
def test_a_bad_spreadsheet_is_refused_by_row(rows, complaint):
    content = f"Grupa;Strefa i warunki;Energia czynna [zł/kWh]\n{rows}".encode("cp1250")
    with pytest.raises(Refusal, match=complaint):
        grid_file.read(Grid(storage.read(bundled("niedzica"))), "r.csv", content)


strokes = st.tuples(
    st.sampled_from(list(Zone)[1:4]), st.integers(0, 95), st.integers(1, 96), st.sets(st.integers(0, 11))
)


@given(st.lists(strokes, max_size=6))
def test_any_picture_becomes_rows_that_draw_it_again(strokes):
    months = [[pictures.LETTERS[Zone.REST]] * 96 for _ in range(12)]
    for zone, first, end, chosen in strokes:
        for month in chosen:
            months[month][first:end] = pictures.LETTERS[zone] * (end - first)
    picture = pictures.Picture("", DayKind.ORDINARY, ["".join(each) for each in months])
    schedule = Schedule(name="S", clause="1", other_hours="rest", hours=tuple(pictures.rows_of(picture, Zone.REST)))
    assert (pictures.pictures_of(schedule), schedule.problems()) == ([picture], [])


def test_painting_keeps_variants_and_their_default(client):
    record = new_version("energa", "2002-01-01").schedules.get(hours__variant="14-16")
    client.force_login(staff("clerk", "energa"))
    before = pictures.pictures_of(storage.read_schedule(record, record.hours.all()))
    painted = [" ".join(each.months) for each in before]
    assert "did not arrive whole" in take_step(client, record, "paint", painted=painted[:1]).text
    painted[1] = pictures.LETTERS[Zone.DAY] * 4 + painted[1][4:]
    take_step(client, record, "paint", painted=painted)
    after = pictures.pictures_of(storage.read_schedule(record, record.hours.all()))
    assert [(each.variant, " ".join(each.months)) for each in after] == [("13-15", painted[0]), ("14-16", painted[1])]
