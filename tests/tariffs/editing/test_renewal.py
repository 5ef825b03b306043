"""The next year's tariff: the first page's card, the copy, and a pasted table."""

from datetime import date
from decimal import Decimal

import pytest
from django.utils import translation

from billing.impact import simulation
from common.web import clock
from common.web.pages import admin_url
from decisions.models import Decision
from tariffs import storage
from tariffs.editing import files, grid_file, renewal, versions
from tariffs.editing.grid import Grid
from tariffs.models import NationalRate, Tariff
from tests.support import add_contract, add_states, approve, bundled, staff

pytestmark = pytest.mark.django_db
HEADER = "Group\tZone and conditions\tActive energy [zł/kWh]\r\n"


def form_of(client, version, year):
    form = client.get(admin_url(version, "new_version"), {"year": year}).context["form"]
    return {field.name: field.value() for field in form if field.value() is not None}


def renew(client, version, year, **values):
    given = form_of(client, version, year) | {"case_number": "N/1", "reason": "Nowy rok"} | values
    return client.post(admin_url(version, "new_version"), given, follow=True)


def card(client, monkeypatch, today):
    monkeypatch.setattr(clock, "today", lambda: today)
    return client.get("/admin/").text.partition('id="new-year"')[2].partition("</section>")[0]


def test_a_pasted_table_leads_to_the_differences_and_the_impact(client):
    add_contract()
    add_states({"2008-12-31": 0, "2009-12-31": 3650})
    client.force_login(staff("clerk"))
    page = renew(client, bundled("niedzica"), 2010, table=HEADER + "C11\tall day\t0,3464\r\n")
    draft = Tariff.objects.get(name="Taryfa Niedzica 2010")
    changes = [(each.group, str(each.difference)) for each in page.context["rate_changes"]]
    assert (changes, page.context["same_count"]) == ([("C11", "0.0300")], 8)
    simulation.price_some(draft.impact, 1)
    assert "+109.50" in client.get(admin_url(draft, "submit")).text  # 3650 kWh × 0.03
    assert (draft.status, draft.decision.case_number, draft.valid_from) == ("draft", "N/1", date(2010, 1, 1))


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"table": HEADER + "C11\tall day\tdużo"}, "The pasted table, row 2"),
        ({"table": HEADER + "X11\t\t1"}, "no such group"),
        ({"table": "0,35\t0,40"}, "The pasted table"),
        ({"case_number": ""}, "cannot be blank"),
        ({"case_number": "56/IV/2008"}, "already exists"),
        ({"issuer": "ure", "publication_date": "2009-12-30"}, "14 to 45 days after publication"),
    ],
)
def test_a_refused_copy_leaves_no_draft_and_no_decision(client, values, complaint):
    client.force_login(staff("clerk"))
    before = (Tariff.objects.count(), Decision.objects.count())
    assert complaint in renew(client, bundled("niedzica"), 2010, **values).text
    assert (Tariff.objects.count(), Decision.objects.count()) == before


@pytest.mark.parametrize("language", ["en", "pl"])
def test_every_samples_own_table_reads_back_unchanged(language):
    for version in Tariff.objects.filter(groups__rates__isnull=False).distinct():
        grid = Grid(storage.read(version))
        with translation.override(language):
            values, warnings = grid_file.read(grid, "table", grid_file.as_text(grid).encode())
        own = {cell for cell, rate in grid.rates.items() if not rate.national}
        assert (grid.changes(values), own - set(values), warnings) == ({}, set(), []), version


def test_a_copy_keeps_all_that_the_table_does_not_change():
    old = bundled("network")
    table = grid_file.as_text(Grid(storage.read(old)))
    assert table.count("0.0665") == 1  # One area's night rate.
    draft = Tariff(decision=old.decision, name=old.name, valid_from=old.valid_from)
    renewal.renew(old, draft, versions.Rise(), table.replace("0.0665", "0.0777"))
    copy = files.export(draft)
    assert copy == files.export(old).replace("0.0665", "0.0777")
    keys = ["area:", "months:", "utilisation:", "prepaid:", "reserved_for:", "divisor:"]
    assert [key for key in keys if key not in copy] == []


def test_a_second_tariff_is_offered_the_new_years_decision(client):
    client.force_login(staff("clerk", "demo"))
    first, second = Tariff.objects.filter(decision__utility__slug="demo")
    renew(client, first, 2027)
    assert form_of(client, second, 2027)["decision"] == Decision.objects.get(case_number="N/1").pk


def test_an_amendment_made_there_keeps_the_end(client):
    client.force_login(staff("clerk", "spomasz"))
    renew(client, bundled("spomasz"), 2007, kind="amends", expiry_date="")
    assert Tariff.objects.get(decision__case_number="N/1").days_in_words == "2007-01-01 – 2007-04-30"


def test_from_december_the_first_page_leads_to_the_tariff_until_it_has_a_successor(client, monkeypatch):
    client.force_login(staff("clerk", "spomasz"))
    link = admin_url(bundled("spomasz"), "new_version") + "?year=2007"
    assert card(client, monkeypatch, date(2006, 11, 30)) == ""
    december = card(client, monkeypatch, date(2006, 12, 1))
    assert (link in december, "ZKE" in december) == (True, False)
    renew(client, bundled("spomasz"), 2007)
    draft = Tariff.objects.get(decision__case_number="N/1")
    december = card(client, monkeypatch, date(2006, 12, 31))
    assert (link in december, admin_url(draft) in december) == (False, True)
    approve(draft)
    assert card(client, monkeypatch, date(2007, 1, 1)) == ""


def test_the_first_page_leads_to_the_national_rates_while_any_is_missing(client, monkeypatch):
    client.force_login(staff("clerk", "demo"))
    link = admin_url(NationalRate, "year") + "?year=2040"
    assert link in card(client, monkeypatch, date(2039, 12, 1))
    assert "OZE fee" in card(client, monkeypatch, date(2040, 1, 15))
    for last in NationalRate.objects.filter(valid_to=date(2026, 12, 31), annual_kwh_from=0):
        NationalRate.objects.create(kind=last.kind, value=Decimal(1), valid_from=date(2040, 1, 1), status="approved")
    assert card(client, monkeypatch, date(2040, 1, 15)) == ""


@pytest.mark.parametrize(("wage", "is_doubted"), [("2691.03", True), ("2943.88", False)])
def test_a_new_approval_asks_for_the_average_wage(client, wage, is_doubted):
    client.force_login(staff("clerk"))
    page = renew(client, bundled("niedzica"), 2010, average_wage=wage)
    assert Tariff.objects.get(name="Taryfa Niedzica 2010").average_wage == Decimal(wage)
    assert ("The average wage is still" in page.text) == is_doubted


def test_a_pasted_table_sends_a_new_charge_to_the_grid(client):
    client.force_login(staff("clerk"))
    table = "Group\tZone and conditions\tTrade fee [zł/month]\nC11\talways\t5"
    assert "add it in the grid" in renew(client, bundled("niedzica"), 2010, table=table).text
