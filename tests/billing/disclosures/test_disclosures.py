"""What invoices tell customers beside the charges."""

import json
import re
from datetime import date
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import escape

from billing.disclosures.models import CostBreakdown, CustomerInformation, FuelMix, OutageTimes
from billing.disclosures.omissions import omissions
from billing.disclosures.paragraphs import Disclosures
from billing.invoices.documents import fa3, pdfs
from common.messages import Message
from common.web import clock
from common.web.pages import admin_url
from config.demo import made_up
from decisions.models import Utility
from tests.messy import billed, correct, home, standing
from tests.support import (
    add_contract,
    add_states,
    bill,
    check_fa3_files,
    command,
    form_data,
    pdf_text,
    signed_in,
    staff,
    submit,
)

pytestmark = pytest.mark.django_db
APRIL = date(2026, 4, 5)
MARCH = {"2026-02-28": 0, "2026-03-31": 100}
HOURS = {"planned_once": 1, "unplanned_once": 2, "planned_yearly": 3, "unplanned_yearly": 4}
COSTS = {"certificates": 2, "trading": 5, "margin": 2, "excise": 1, "other": 90, "allowances": 40}
OUTAGES, MIX, BREAKDOWN = "Permitted outages", "Fuel mix in 2025", "What the price of energy is made of"
FOR_ALL = ["Typical use in your tariff group", "Complaints and disputes"]


@pytest.fixture
def utility(monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: APRIL)
    return Utility.named("demo")


@pytest.fixture
def entered(utility):
    for record in made_up.disclosures(utility):
        record.save()


def march(*points):
    for point in points or ["P1"]:
        add_states(MARCH, point=point)
    invoices, held = bill("2026-03-31", APRIL)
    assert held == {}
    return invoices


def told(invoice):
    return {str(Message.from_json(each["title"])): str(Message.from_json(each["text"])) for each in invoice.disclosures}


@pytest.mark.usefixtures("entered")
class TestOnInvoices:
    def test_the_pdf_and_fa3_keep_what_held_when_it_was_issued(self, tmp_path):
        typed = 'Pisz: <b>BOK</b> & "URE", 100% %(x)s'
        CustomerInformation.objects.update(complaints=f"{typed}\r\n\x0b\x01")
        home(start="2025-03-01", billed_until="2026-02-28")
        add_states({"2025-02-28": 0, "2025-03-31": 0})
        [invoice] = march()
        for model in (CustomerInformation, OutageTimes, FuelMix, CostBreakdown):
            model.objects.all().delete()
        expected = [
            "jednorazowo 16 h (planowana) lub 24 h (nieplanowana); łącznie w roku 35 h planowanych i 48 h",
            "Struktura paliw w 2025 r.: węgiel kamienny 36%, węgiel brunatny 20%,",
            "marża 1%, akcyza 1%, pozostałe koszty 91%. Szacowany udział uprawnień do emisji w cenie hurtowej: 45%.",
            "example.com/zuzycie",
        ]
        printed = pdf_text(pdfs.content_of(invoice))
        assert [each for each in [*expected, typed] if each not in printed] == []
        assert "poprzedniego roku, 01.03.2025 – 31.03.2025: 0 kWh" in printed
        assert [each for each in [*expected, "&lt;b&gt;BOK"] if each not in fa3.render(invoice).decode()] == []
        assert escape(typed) in signed_in(invoice.customer).get(f"/portal/invoices/{invoice.pk}/").text
        check_fa3_files(json.loads(command("export_invoices", "--ksef-dir", tmp_path)), tmp_path)

    @pytest.mark.parametrize(
        ("terms", "titles"),
        [
            ({}, [OUTAGES, MIX, BREAKDOWN]),
            ({"services": "sale"}, [MIX, BREAKDOWN]),
            ({"services": "distribution"}, [OUTAGES]),
            ({"group": "C11", "power_kw": 10}, [OUTAGES, MIX]),
            ({"group": "C11", "power_kw": 10, "household": True}, [OUTAGES, MIX, BREAKDOWN]),
        ],
    )
    def test_each_contract_gets_what_concerns_it(self, terms, titles):
        home(**terms)
        assert list(told(march()[0])) == [*titles, *FOR_ALL]

    def test_a_contracts_own_times_go_before_its_groups(self, utility):
        home(joint_invoice=True)
        OutageTimes.objects.create(utility=utility, contract=home(point="P2"), **HOURS)
        [paragraphs] = map(told, march("P1", "P2"))
        assert "16 h planned" in paragraphs["Permitted outages at P1"]
        assert "1 h planned or 2 h unplanned" in paragraphs["Permitted outages at P2"]

    def test_the_mix_goes_by_the_day_of_issue_and_the_breakdown_by_the_period(self, utility):
        FuelMix.objects.create(utility=utility, year=2026, wind=100, further_reading="BOK")
        CostBreakdown.objects.create(utility=utility, valid_from=date(2026, 4, 1), **COSTS)
        home()
        [first] = map(told, march())
        add_states({"2026-04-30": 200})
        [second] = map(told, billed("2026-04-30"))
        assert (MIX in first, "45%" in first[BREAKDOWN]) == (True, True)
        assert (second["Fuel mix in 2026"][:9], "40%" in second[BREAKDOWN]) == ("wind 100%", True)

    def test_last_years_breakdown_is_not_printed(self):
        CostBreakdown.objects.update(valid_from=date(2025, 1, 1))
        home()
        assert BREAKDOWN not in told(march()[0])

    def test_another_utilitys_are_not_printed(self):
        add_contract()
        add_states({"2008-12-31": 0, "2009-01-31": 1})
        assert billed("2009-01-31")[0].disclosures == []

    def test_a_correction_repeats_none(self):
        home()
        march()
        add_states({"2026-03-31": 90})
        correct()
        [correction] = standing()
        assert (correction.kind, correction.disclosures) == ("correction", [])
        assert "Stopka" not in fa3.render(correction).decode()

    def test_a_batch_reads_them_in_one_query(self, utility):
        with CaptureQueriesContext(connection) as made:
            Disclosures(utility.pk, [], APRIL)
        assert len(made) == 1


class TestLastYearsUse:
    def notes(self, invoice):
        notes = (str(Message.from_json(each)) for each in invoice.sections.get().notes)
        return [each.partition(", ")[2] for each in notes if "a year earlier" in each]

    def test_invoiced_days_count_from_the_day_that_supply_began(self):
        add_contract(start="2009-01-11", billing_months=1)
        add_states({"2009-01-10": 0, "2009-01-31": 210, "2009-02-28": 300, "2009-12-31": 900, "2010-02-28": 1000})
        assert [self.notes(each) for each in billed("2009-12-31")] == [[]] * 12
        assert self.notes(billed("2010-01-31")[0]) == ["2009-01-11 – 2009-01-31: 210 kWh."]
        assert self.notes(billed("2010-02-28")[0]) == ["2009-02-01 – 2009-02-28: 90 kWh."]

    @pytest.mark.parametrize(
        ("start", "first_reading", "expected"),
        [
            ("2025-01-01", "2025-02-28", ["2025-03-01 – 2025-03-31: 310 kWh."]),
            ("2025-03-22", "2025-02-28", ["2025-03-22 – 2025-03-31: 100 kWh."]),  # The rest was another's.
            ("2025-04-01", "2025-02-28", []),
            ("2025-01-01", "2025-03-10", []),
        ],
    )
    def test_days_that_an_earlier_system_billed_need_readings(self, start, first_reading, expected):
        home(start=start, billed_until="2026-02-28", annual_kwh=1000)
        add_states({first_reading: 0, "2025-03-31": 310, "2026-02-28": 1000, "2026-03-31": 1100})
        assert self.notes(billed("2026-03-31")[0]) == expected


class TestEntering:
    @pytest.fixture
    def clerk(self, client, utility):
        client.force_login(staff("clerk", "demo"))
        return client

    def test_the_first_page_leads_to_each_that_is_missing(self, clerk, utility):
        home(start="2025-03-01")
        answers = [
            {"complaints": "W BOK", "typical_use": "W BOK", "is_default_seller": "on"},
            HOURS,
            {"wind": "60,5", "solar": "39,5", "further_reading": "https://example.com/mix"},
            COSTS,
        ]
        for values in answers:
            links = re.findall(r'class="t-link" href="(/admin/disclosures/[^"]+)"', clerk.get("/admin/").text)
            submit(clerk, unescape(links[0]), **values)
        assert "Missing from invoices" not in clerk.get("/admin/").text
        assert [str(each.text) for each in omissions(utility, date(2027, 1, 1))] == [
            "The fuel mix of 2026, which customers must get by 31 March",
            "The cost breakdown for households in 2027",
        ]
        public = clerk.get("/tariffs/").text
        assert ("Fuel mix in 2025" in public, "60.50%" in public) == (True, True)

    @pytest.mark.usefixtures("entered")
    @pytest.mark.parametrize(
        ("model", "values", "cause"),
        [
            (FuelMix, {"year": 2024, "wind": 90, "further_reading": "BOK"}, "add up to 90"),
            (FuelMix, {"year": 2024, "wind": 110, "solar": -10, "further_reading": "BOK"}, "greater than or equal"),
            (FuelMix, {"year": 2025, "wind": 100, "further_reading": "BOK"}, "already exists"),
            (CostBreakdown, {**COSTS, "valid_from": "2026-07-01", "other": 50}, "add up to 60"),
            (CostBreakdown, {**COSTS, "valid_from": "2026-07-01", "other": ""}, "required"),
            (OutageTimes, HOURS, "either connection groups or a contract"),
            (OutageTimes, {**HOURS, "voltage": "low"}, "already have their times"),
            (OutageTimes, {**HOURS, "voltage": "high", "planned_once": 5}, "less than one outage"),
            (CustomerInformation, {"complaints": "BOK"}, "already exists"),
        ],
    )
    def test_a_wrong_form_names_the_cause(self, clerk, model, values, cause):
        url = admin_url(model, "add")
        assert cause in str(clerk.post(url, form_data(clerk.get(url), **values)).context["errors"])
