import json
from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from billing.accounts.models import ContractTerms
from billing.invoices.corrections import correcting
from billing.invoices.models import BilledDays, BillRun, Invoice, Line, RunItem, Section
from billing.invoices.runs import batches
from decisions.models import Decision, Utility
from tariffs.models import Rate, Tariff
from tests.installation import expected_figures, figures
from tests.support import (
    TODAY,
    add_contract,
    add_meter_file,
    add_run_case,
    add_states,
    approve,
    bill,
    bundled,
    command,
    lines_of,
    new_version,
)

pytestmark = pytest.mark.django_db
QUARTER = {"2008-12-31": 0, "2009-01-31": 310, "2009-02-28": 590, "2009-03-31": 900}


def spans(invoices):
    return [(str(invoice.first_date), str(invoice.last_date)) for invoice in invoices]


def test_the_run_case_gives_its_invoices_once():
    add_run_case()
    _, held = bill("2009-12-31")
    assert figures(json.loads(command("export_invoices"))) == expected_figures()
    assert "has no prices" in held["P00009"]
    assert "no reading for 2009-01-31" in held["P00010"]
    assert bill("2009-12-31") == ([], held)


def test_a_dry_run_stores_nothing():
    add_run_case()
    out = command("bill", "--to", "2009-12-31", "--dry-run")
    assert "Invoices due: 16. Contracts held: 2." in out
    assert (Invoice.objects.count(), BillRun.objects.count()) == (0, 0)


def test_only_periods_that_have_ended_are_billed():
    add_contract(start="2009-01-15", billing_months=2)
    add_states({"2009-01-14": 0, "2009-02-28": 1, "2009-04-30": 2})
    assert spans(bill("2009-04-29")[0]) == [("2009-01-15", "2009-02-28")]


def test_a_mistyped_year_does_not_invoice_the_future():
    add_contract(group="R", start="2026-01-01", billing_months=1, sirens=1)
    assert spans(bill("2062-12-31", today=date(2026, 2, 10))[0]) == [("2026-01-01", "2026-01-31")]


def test_nothing_before_billed_until_is_billed():
    add_contract(billed_until="2009-02-14")
    add_states({"2009-02-14": 100, "2009-02-28": 150, "2009-03-31": 250})
    invoices, held = bill("2009-03-31")
    assert (spans(invoices), held) == ([("2009-02-15", "2009-02-28"), ("2009-03-01", "2009-03-31")], {})
    assert [len(lines_of(invoice, "subscription")) for invoice in invoices] == [0, 1]


def test_a_hold_stops_later_periods_until_its_cause_is_gone():
    add_contract()
    add_states(QUARTER | {"2009-02-28": 300})
    assert len(bill("2009-03-31")[0]) == 1
    bill("2009-01-31")
    assert RunItem.objects.still_held().get().held_from == date(2009, 2, 1)
    add_states(QUARTER)
    assert len(bill("2009-03-31")[0]) == 2
    assert not RunItem.objects.still_held().exists()


def test_a_state_that_goes_down_holds_the_contract():
    add_contract()
    add_states({"2008-12-31": 100, "2009-01-31": 90})
    assert "goes down, from 100 on 2008-12-31 to 90" in bill("2009-01-31")[1]["P1"]


def test_a_one_day_period_cannot_open_on_its_closing_state():
    add_contract(start="2009-01-31")
    add_states({"2009-01-31": 5})
    assert "no reading for 2009-01-30" in bill("2009-01-31")[1]["P1"]


def test_a_gap_in_interval_data_holds_the_contract():
    add_contract()
    add_meter_file("start,kwh\n2009-01-01 00:00,1\n2009-01-01 00:15,1", "P1")
    assert "the first at 2009-01-01T00:30:00+01:00" in bill("2009-01-31")[1]["P1"]


def test_a_reading_edited_after_its_invoice_loses_no_energy():
    contract = add_contract()
    add_states(QUARTER)
    bill("2009-01-31")
    add_states({"2009-01-31": 400})
    [february], _ = bill("2009-02-28")
    [january] = correcting.correct_amounts(contract.customer, "Odczyt", TODAY)
    assert [lines_of(each, "energy")[0][0] for each in (january, february)] == ["400", "190"]


@pytest.mark.parametrize(("extra", "kwh"), [({}, ["100", "210"]), ({"2009-01-10": 40}, ["40", "270"])])
def test_a_new_tariff_cuts_the_period_by_days_or_at_a_reading(extra, kwh):
    approve(new_version("niedzica", "2009-01-11", C11=Decimal("0.40")))
    add_contract()
    add_states(QUARTER | extra)
    [invoice], _ = bill("2009-01-31")
    assert [line[:2] for line in lines_of(invoice, "energy")] == [(kwh[0], "0.3164"), (kwh[1], "0.40")]
    assert lines_of(invoice, "subscription") == [("1", "6.00", "6.00")]
    assert len(invoice.sections.get().basis) == 2


def test_a_draft_bills_nothing():
    new_version("niedzica", "2009-01-01", C11=Decimal("9"))
    add_contract()
    add_states(QUARTER)
    assert lines_of(bill("2009-01-31")[0][0], "energy") == [("310", "0.3164", "98.08")]


def test_no_day_is_billed_past_the_decision():
    Decision.objects.filter(utility__slug="niedzica").update(expiry_date=date(2009, 2, 27))
    add_contract()
    add_states(QUARTER)
    invoices, held = bill("2009-03-31")
    assert (len(invoices), "is in force on 2009-02-28" in held["P1"]) == (1, True)


def test_a_change_of_power_splits_the_fixed_charge_alone():
    contract = add_contract("spomasz", start="2006-06-01", power_kw=10)
    ContractTerms.objects.create(
        contract=contract, valid_from=date(2006, 6, 16), group="C11", power_kw=20, billing_months=1
    )
    add_states({"2006-05-31": 0, "2006-06-30": 101})
    [invoice], _ = bill("2006-06-30")
    assert lines_of(invoice, "network_fixed") == [("5", "1.56", "7.80"), ("10", "1.56", "15.60")]
    assert lines_of(invoice, "energy") == [("101", "0.130", "13.13")]


def test_a_change_of_zones_is_priced_as_one_period():
    contract = add_contract()
    ContractTerms.objects.create(contract=contract, valid_from=date(2009, 1, 16), group="C22a", billing_months=1)
    add_states({"2008-12-31": 0, "2009-01-15": 100})
    for zone in ("peak", "off_peak"):
        add_states({"2009-01-15": 0, "2009-01-31": 10}, zone)
    [invoice], _ = bill("2009-01-31")
    assert (invoice.sections.get().kwh, str(invoice.net)) == (
        {"all_day": "100", "peak": "10", "off_peak": "10"},
        "43.84",
    )


def test_sale_and_distribution_under_two_utilities():
    Decision.objects.filter(utility__slug="spomasz").update(expiry_date=None)
    approve(new_version("spomasz", "2009-01-21"))
    add_contract(distributor="spomasz", power_kw=10)
    add_states(QUARTER)
    [invoice], _ = bill("2009-01-31")
    amounts = [(line.charge, str(line.amount)) for line in Line.objects.all()]
    assert amounts == [
        ("energy", "98.08"),
        ("network_variable", "50.59"),
        ("network_fixed", "15.60"),
        ("subscription", "6.00"),
    ]
    assert invoice.utility.slug == "niedzica"


def test_power_and_reactive_registers_reach_the_invoice():
    add_contract("energa", "B21", "2000-11-01", power_kw=400, losses="add")
    add_states({"2000-10-31": 0, "2000-11-30": 100000})
    add_states({"2000-10-31": 999, "2000-11-30": 395}, "max_kw")
    add_states({"2000-11-30": 45000}, "inductive:all_day")
    assert "2000-10-31 (inductive, all day)" in bill("2000-11-30")[1]["P1"]
    add_states({"2000-10-31": 0}, "inductive:all_day")
    assert bill("2000-11-30")[0][0].gross == Decimal("23801.69")


def test_numbers_start_where_the_utility_says_and_restart_each_year():
    Utility.objects.filter(slug="niedzica").update(first_invoice_number=41, payment_days=21)
    add_contract()
    add_states(QUARTER)
    invoices = bill("2009-02-28", date(2026, 12, 31))[0] + bill("2009-03-31", date(2027, 1, 1))[0]
    assert [invoice.number for invoice in invoices] == ["NIE/2026/00041", "NIE/2026/00042", "NIE/2027/00001"]
    assert (invoices[0].issue_date, invoices[0].due_date) == (date(2026, 12, 31), date(2027, 1, 21))


def test_an_unexpected_error_holds_one_contract_and_wastes_no_number(monkeypatch):
    for point in ("P1", "P2"):
        add_contract(point=point)
        add_states(QUARTER, point=point)
    issue_all = batches.issue_all

    def fail_after_issuing(drafts, *rest):
        if any(each.sections.get().point_code == "P1" for each in issue_all(drafts, *rest)):
            raise ZeroDivisionError

    monkeypatch.setattr(batches, "issue_all", fail_after_issuing)
    invoices, held = bill("2009-01-31")
    assert ([invoice.sequence for invoice in invoices], list(held)) == ([1], ["P1"])


def test_the_database_keeps_an_invoice_as_issued():
    add_contract()
    add_states(QUARTER)
    bill("2009-01-31")
    for model in (Invoice, Section, Line):
        with pytest.raises(IntegrityError, match="never changes"), transaction.atomic():
            model.objects.update(last_date=date(2009, 2, 1))
        with pytest.raises(IntegrityError, match="never changes"), transaction.atomic():
            model.objects.all()._raw_delete("default")
    again = BilledDays.objects.get()
    again.pk, again.section_id, again.first_date = None, 0, again.last_date
    with pytest.raises(IntegrityError, match="no_day_billed_twice"):
        again.save()


def test_a_line_leads_to_its_rates():
    add_contract("spomasz", start="2006-06-01", power_kw=10)
    add_states({"2006-05-31": 0, "2006-06-30": 1})
    bill("2006-06-30")
    rates = Rate.objects.filter(pk__in=Line.objects.get(charge="network_variable").rate_ids)
    assert [str(rate.value) for rate in rates] == ["0.119", "0.0442"]
    assert Tariff.objects.get(pk=Section.objects.get().basis[0]["tariff_id"]) == bundled("spomasz")


def test_a_new_customer_opens_on_the_mended_state_and_the_last_is_corrected_to_it():
    last = add_contract(end="2009-01-31")
    add_contract(start="2009-02-01", customer="K2")
    add_states(QUARTER)
    bill("2009-01-31")
    add_states({"2009-01-31": 280})
    [february], _ = bill("2009-02-28")
    [january] = correcting.correct_amounts(last.customer, "Odczyt", TODAY)
    assert [lines_of(each, "energy")[0][0] for each in (january, february)] == ["280", "310"]


@pytest.mark.parametrize(("extra", "kwh"), [({}, ["47", "53"]), ({"2009-01-15": 40}, ["40", "60"])])
def test_a_change_of_customer_loses_no_day_of_energy(extra, kwh):
    add_contract(end="2009-01-15")
    add_contract(start="2009-01-16", customer="K2")
    add_states({"2009-01-01": 0, "2009-01-16": 50, "2009-01-31": 100, **extra})  # Unread, 50 × 15/16 = 47.
    assert [lines_of(invoice, "energy")[0][0] for invoice in bill("2009-01-31")[0]] == kwh
