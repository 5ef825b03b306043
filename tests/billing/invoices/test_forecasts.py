"""An instalment follows the same period of the year before, and the changes that the customer reported."""

from datetime import date
from decimal import Decimal
from unittest.mock import patch

import pytest

from billing.accounts.models import ReportedChange
from billing.invoices.corrections import review
from billing.invoices.models import Discrepancy
from billing.metering.timeline import records
from common.messages import Message
from common.web.pages import admin_url
from tests.messy import D, billed, home, hours
from tests.support import add_contract, add_meter_file, add_states, change_terms, form_data, staff, submit

pytestmark = pytest.mark.django_db
# 310 kWh in January, 560 in February, 122 in March and April, and 245 in the rest of the year.
LAST_YEAR = {"2024-12-31": 0, "2025-01-31": 310, "2025-02-28": 870, "2025-04-30": 992, "2025-12-31": 1237}
INSTALMENTS = {"billing_months": 6, "forecast_months": 2}


def moved_in(group="G11", start="2025-01-01", **terms):
    """An earlier system billed 2025."""
    return home(group, start, **{"billed_until": "2025-12-31", "annual_kwh": 3650, **INSTALMENTS, **terms})


def forecast(to):
    """Give the kWh and the notes of the instalment that ends on that day."""
    section = billed(to)[-1].sections.get()
    assert (section.invoice.kind, str(section.last_date)) == ("forecast", to)
    kwh = Message.from_json(section.lines.get().explanation).values["kwh"]
    return kwh, " ".join(str(Message.from_json(each)) for each in section.notes)


def report(contract, day, **figures):
    ReportedChange.objects.create(contract=contract, valid_from=D(day), **figures)


class TestLastYear:
    def test_each_instalment_has_its_own_season(self):
        moved_in()
        add_states(LAST_YEAR)
        kwh, notes = forecast("2026-02-28")
        assert (kwh, forecast("2026-04-30")[0]) == (870, 122)
        assert "same period a year earlier, 2025-01-01 – 2025-02-28: 870 kWh" in notes

    def test_an_estimate_between_real_readings_does_not_count(self):
        moved_in()
        add_states({"2024-12-31": 0, "2025-04-30": 1200, "2025-12-31": 2000})
        add_meter_file("point,date,register,value,kind\nP1,2025-02-28,all_day,1000,estimated")
        assert forecast("2026-02-28")[0] == 590

    def test_intervals_give_the_zones_of_a_new_group(self):
        """At night alone, so it costs what a register's night does."""
        for point in ("P1", "P2"):
            moved_in("G12", point=point, customer=point)
        hours("2025-01-01", "2025-02-28", kwh=lambda start: 5 if start.hour == 23 else 0)
        for zone, state in (("day", 0), ("night", 295)):
            add_states({"2024-12-31": 0, "2025-02-28": state}, zone, "P2")
        recorded, counted = billed("2026-02-28")
        assert "295 kWh" in str(Message.from_json(recorded.sections.get().notes[0]))
        assert recorded.gross == counted.gross

    def test_one_register_serves_a_group_with_zones(self):
        moved_in("G12")
        add_states(LAST_YEAR)
        assert forecast("2026-02-28")[0] == 870

    def test_an_earlier_customers_use_does_not_count(self):
        moved_in(start="2025-07-01")
        add_states(LAST_YEAR)
        assert forecast("2026-02-28") == (590, "The forecast rests on the yearly use in the contract: 3650 kWh.")

    def test_use_and_changes_pass_through_a_renewal(self):
        report(moved_in(end="2025-12-31"), "2025-10-01", percent=10)
        home(start="2026-01-01", annual_kwh=3650, **INSTALMENTS)
        add_states(LAST_YEAR)
        assert forecast("2026-02-28")[0] == 957

    def test_a_batch_reads_last_years_intervals_together(self):
        for point in ("P1", "P2", "P3"):
            moved_in(point=point, customer=point)
            hours("2025-01-01", "2025-02-28", point=point, kwh=lambda start: 1)
        with patch.object(records, "_load_days", wraps=records._load_days) as reading:
            invoices = billed("2026-02-28")
        assert ["1416 kWh" in str(Message.from_json(each.sections.get().notes[0])) for each in invoices] == [True] * 3
        assert [len(call.args[1]) for call in reading.call_args_list] == [3, 3]  # This year's, and last year's.


@pytest.mark.parametrize(
    ("group", "terms", "net"),
    [
        ("G12as", {"phases": 1, "base_annual_kwh": 1200}, "142.49"),  # 53 of the night's 155 kWh are above the base.
        ("C11em", {"power_kw": 10}, "215.37"),  # At the rates for a low use of power.
    ],
)
def test_an_instalment_knows_the_earlier_years_that_a_rate_depends_on(group, terms, net):
    terms = {"billed_until": "2025-12-31", "billing_months": 2, "forecast_months": 1, "annual_kwh": 3650, **terms}
    add_contract("network", group, "2025-01-01", **terms)
    assert [each.net for each in billed("2026-01-31")] == [Decimal(net)]


class TestReportedChanges:
    @pytest.mark.parametrize(
        ("day", "figures", "expected"),
        [
            ("2025-10-01", {"percent": 50}, 1305),
            ("2025-10-01", {"percent": -100}, 0),
            ("2025-10-01", {"annual_kwh": 7300}, 1180),
            ("2026-02-01", {"annual_kwh": 7300}, 1017),  # 870 × 31/59 + 28 × 20
            ("2025-02-01", {"percent": 100}, 1180),  # Last February already shows it: 2 × 310 + 560.
            ("2025-01-01", {"percent": 100}, 870),
            ("2026-03-01", {"percent": 100}, 870),
        ],
    )
    def test_a_change_counts_until_last_years_readings_show_it(self, day, figures, expected):
        report(moved_in(), day, **figures)
        add_states(LAST_YEAR)
        kwh, notes = forecast("2026-02-28")
        assert (kwh, f"reported from {day}" in notes) == (expected, expected != 870)

    @pytest.mark.parametrize(("day", "expected"), [("2026-02-01", 620), ("2026-06-01", 1240)])
    def test_a_settled_period_shows_a_change_of_its_first_half(self, day, expected):
        report(home(start="2026-01-01", annual_kwh=1000, **INSTALMENTS), day, percent=100)
        add_states({"2025-12-31": 0, "2026-06-30": 1810})
        assert forecast("2026-08-31")[0] == expected

    def test_a_clerk_enters_one_and_issued_instalments_stay(self, client):
        contract = moved_in()
        add_states(LAST_YEAR)
        billed("2026-02-28")
        client.force_login(staff("clerk", "demo"))
        url = f"{admin_url(ReportedChange, 'add')}?contract={contract.pk}"
        assert url in client.get(admin_url(contract)).text
        for wrong, cause in (
            ({"valid_from": "2026-01-01"}, "either the percentage or the yearly use"),
            ({"valid_from": "2026-01-01", "percent": 5, "annual_kwh": 5}, "either the percentage or the yearly use"),
            ({"valid_from": "2024-12-31", "percent": 5}, "outside the contract"),
            ({"valid_from": "2026-01-01", "percent": -101}, "-100"),
        ):
            assert cause in str(client.post(url, form_data(client.get(url), **wrong)).context["errors"])
        submit(client, url, valid_from="2026-01-01", percent=50)
        review.review_some(10)
        assert (Discrepancy.objects.exists(), forecast("2026-04-30")[0]) == (False, 183)


class TestLosses:
    """The meter counts 10 kWh a day, so 620 in July and August."""

    @pytest.mark.parametrize(
        ("before", "after", "expected"),
        [
            ({"losses_percent": 10}, {}, 682),
            ({"losses_percent": 10, "losses": "subtract"}, {}, 558),
            ({"losses": "add"}, {}, 639),  # The tariff's 3%.
            ({"losses_percent": 10}, {"losses_percent": None}, 620),
            ({}, {"losses_percent": 10}, 682),
        ],
    )
    def test_they_are_added_once_to_the_last_settled_period(self, before, after, expected):
        contract = add_contract("demo", "C11", "2026-01-01", power_kw=10, annual_kwh=3650, **INSTALMENTS, **before)
        change_terms(contract, date(2026, 7, 1), **after)
        add_states({"2025-12-31": 0, "2026-06-30": 1810})
        assert forecast("2026-08-31")[0] == expected

    def test_they_are_added_once_to_last_years_use(self):
        moved_in("C11", power_kw=10, losses_percent=10)
        add_states(LAST_YEAR)
        assert forecast("2026-02-28")[0] == 957
