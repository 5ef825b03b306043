"""A year's national rates on one page, from a file, and from an upgrade. Every rate of 2040 is made up."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from common.web.pages import admin_url
from tariffs.editing import national, national_bundle
from tariffs.models import NationalRate
from tests.support import staff, take_step
from tests.tariffs.editing.test_national import keeper

pytestmark = pytest.mark.django_db
PAGE = admin_url(NationalRate, "year") + "?year=2040"
FLAT = {"capacity_flat-0": "5", "capacity_flat-500": "11", "capacity_flat-1201": "18", "capacity_flat-2801": "25"}


def form_of(client):
    context = client.get(PAGE).context
    fields = [field for form in (context["form"], *context["entries"]) for field in form]
    return {field.html_name: field.value() for field in fields if field.value() is not None}


def enter(client, values, form=None):
    return client.post(PAGE, (form or form_of(client)) | {"source": "Obwieszczenie"} | values)


def as_file(text):
    return {"file": SimpleUploadedFile("stawki.csv", text.encode())}


def stored(status):
    rates = NationalRate.objects.filter(status=status, valid_from__year=2040)
    return sorted(
        f"{rate.kind} {rate.annual_kwh_from} {rate.value} {rate.valid_from} {rate.valid_to}" for rate in rates
    )


@pytest.fixture
def author(client):
    client.force_login(user := keeper("first"))
    return user


def test_one_form_and_one_approval_enter_the_year(client, author):
    assert "219.40" in client.get(PAGE).text
    enter(client, FLAT | {"oze-0": "8,10", "interest_commercial-0": "13", "vat-0": "22"})
    expected = [
        "capacity_flat 0 5 2040-01-01 2040-12-31",
        "capacity_flat 1201 18 2040-01-01 2040-12-31",
        "capacity_flat 2801 25 2040-01-01 2040-12-31",
        "capacity_flat 500 11 2040-01-01 2040-12-31",
        "interest_commercial 0 13 2040-01-01 2040-06-30",
        "oze 0 8.10 2040-01-01 2040-12-31",
        "vat 0 22 2040-01-01 None",
    ]
    [batch] = national.batches()
    assert "another keeper must approve" in take_step(client, batch[0], "approve").text
    assert (stored("draft"), stored("approved")) == (expected, [])
    client.force_login(keeper("second"))
    take_step(client, batch[0], "approve")
    assert (stored("draft"), stored("approved")) == ([], expected)
    assert set(national.approved().filter(valid_from__year=2040).values_list("basis", flat=True)) == {"Obwieszczenie"}


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"oze-0": ""}, "Type at least one rate"),
        ({"source": ""}, "This field is required"),
        ({"cogeneration-0": "3 zł"}, "“3 zł” is not a number"),
        ({"cogeneration-0": "-3"}, "greater than or equal to 0"),
        ({"capacity_flat-0": "5"}, "Give a rate for every bracket"),
        ({"oze-valid_from": "2039-12-01"}, "Give a day in 2040"),
        ({"oze-valid_to": "2039-12-01"}, "cannot be earlier"),
        (as_file("kind,value\nozon,1"), "row 2, column kind"),
        (as_file("kind,value\noze,x"), "row 2, column value"),
        (as_file("kind,value\noze,"), "gives no rate"),
        (as_file("kind,value\noze,1\noze,2"), "no bracket twice"),
        (as_file("kind,value,valid_from\noze,1,\noze,2,2040-02-01"), "Two rates hold on 2040-02-01"),
        (as_file("kind,value,annual_kwh_from\ncapacity_flat,1,500"), "one rate from 0 kWh"),
        (as_file("kind,value,annual_kwh_from\ncapacity_flat,1,0.5"), "is not a whole number"),
    ],
)
def test_a_bad_entry_is_named_and_nothing_is_stored(client, author, values, complaint):
    assert complaint in enter(client, {"oze-0": "8"} | values).text
    assert stored("draft") == []


def test_the_sheet_is_filled_in_and_read_back(client, author):
    book = openpyxl.load_workbook(io.BytesIO(client.get(PAGE + "&blank").getvalue()))
    [row] = [row for row in book.active if row[0].value == "OZE fee, zł/MWh"]
    assert (row[2].value, row[3].value) == (7.3, None)
    row[3].value = 8.25
    book.save(content := io.BytesIO())
    enter(client, {"oze-0": "1", "cogeneration-0": "4", "file": SimpleUploadedFile("s.xlsx", content.getvalue())})
    assert stored("draft") == ["cogeneration 0 4 2040-01-01 2040-12-31", "oze 0 8.25 2040-01-01 2040-12-31"]


def test_a_file_gives_other_brackets_and_a_change_within_the_year(client, author):
    rows = ["vat;;20;;", "vat;;21;1.07.2040;", "capacity_flat;0;5,5;;", "capacity_flat;600;12;;"]
    enter(client, as_file("\n".join(["rodzaj;zużycie od kWh;stawka;od;do", *rows])))
    assert "also had brackets from (kWh): 500, 1201, 2801" in client.get(PAGE).text
    national.approve(national.drafts()[0], keeper("second"), timezone.now())
    assert stored("approved") == [
        "capacity_flat 0 5.5 2040-01-01 2040-12-31",
        "capacity_flat 600 12 2040-01-01 2040-12-31",
        "vat 0 20 2040-01-01 2040-06-30",
        "vat 0 21 2040-07-01 None",
    ]


def test_a_rate_in_the_wrong_unit_is_doubted(client, author):
    enter(client, {"oze-0": "0,0081"})
    assert "0.0081 is far from the last rate, 7.30" in client.get(admin_url(national.drafts().get(), "approve")).text


def test_a_keeper_who_mends_one_rate_may_still_approve_the_others(client, author):
    enter(client, {"oze-0": "8", "cogeneration-0": "4"})
    client.force_login(second := keeper("second"))
    enter(client, {"oze-2040-01-01-0": "9"})
    entered = {batch[0].kind: national.has_entered(second, batch) for batch in national.batches()}
    assert entered == {"oze": True, "cogeneration": False}


def test_a_stale_page_neither_saves_nor_approves(client, author):
    stale = form_of(client)
    enter(client, {"oze-0": "8"})
    assert "changed while you had them open" in enter(client, {"cogeneration-0": "4"}, stale).text
    draft = national.drafts().get()
    seen = national.fingerprint([draft])
    enter(client, {"cogeneration-0": "4"})
    client.force_login(keeper("second"))
    assert "changed while you were reading" in take_step(client, draft, "approve", seen=seen).text
    assert stored("approved") == []


def test_a_clerk_reads_the_page_and_cannot_send_it(client):
    client.force_login(staff("clerk"))
    assert "Only the keepers" in client.get(PAGE).text
    assert enter(client, {"oze-0": "8"}).status_code == 403


@pytest.fixture
def upgrade(monkeypatch, tmp_path):
    present = national_bundle.FILE.read_text()

    def to(*rows):
        monkeypatch.setattr(national_bundle, "FILE", tmp_path / "rates.csv")
        national_bundle.FILE.write_text(present + "\n".join(rows))
        national_bundle.load_bundled_rates()

    return to


def test_an_upgrade_offers_its_new_rates_once_and_changes_no_approved_one(client, upgrade):
    before = national.figures(national.approved())
    for _ in range(2):
        upgrade("oze,0,8.10,2040-01-01,2040-12-31", "vat,0,22,2040-01-01,")
    offered = ["oze 0 8.10 2040-01-01 2040-12-31", "vat 0 22 2040-01-01 None"]
    assert (national.figures(national.approved()), stored("draft"), national.drafts().count()) == (before, offered, 2)
    client.force_login(keeper("only"))
    [batch] = national.batches()
    assert admin_url(batch[0], "approve") in client.get("/admin/").text
    take_step(client, batch[0], "approve")
    assert stored("approved") == offered


@pytest.mark.parametrize(("own", "offered"), [("8.1", []), ("9", ["oze 0 8.10 2040-01-01 2040-12-31"])])
def test_an_upgrade_leaves_the_keepers_own_rate_in_force(upgrade, own, offered):
    days = {"valid_from": date(2040, 1, 1), "valid_to": date(2040, 12, 31)}
    NationalRate.objects.create(kind="oze", value=Decimal(own), status="approved", **days)
    upgrade("oze,0,8.10,2040-01-01,2040-12-31")
    assert (stored("approved"), stored("draft")) == ([f"oze 0 {own} 2040-01-01 2040-12-31"], offered)


def test_an_offer_that_was_deleted_does_not_return(upgrade):
    upgrade("oze,0,8.10,2040-01-01,2040-12-31")
    national.drafts().get().delete()
    upgrade("oze,0,8.10,2040-01-01,2040-12-31")
    assert stored("draft") == []


def test_a_file_may_have_the_pages_own_headings(client, author):
    enter(client, as_file("Rodzaj;Stawka;Obowiązuje od;Obowiązuje do\noze;8,00;01.03.2040;30.06.2040"))
    assert stored("draft") == ["oze 0 8.00 2040-03-01 2040-06-30"]


@pytest.mark.parametrize(("first", "gaps"), [("2040-01-01", 0), ("2040-02-01", 1)])
def test_days_without_a_rate_before_the_new_one_are_named(first, gaps):
    last_years = {"valid_from": date(2039, 1, 1), "valid_to": date(2039, 12, 31), "status": "approved"}
    NationalRate.objects.create(kind="oze", value=Decimal(8), **last_years)
    draft = NationalRate(kind="oze", value=Decimal(8), valid_from=date.fromisoformat(first))
    doubts = list(map(str, national.doubts([draft], date(2039, 12, 1))))
    assert [each for each in doubts if "2040-01-01 – 2040-01-31 have no rate" in each] == doubts
    assert len(doubts) == gaps
