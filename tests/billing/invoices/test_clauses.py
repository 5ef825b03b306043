"""What the five tariffs let a contract agree, through the bill run."""

from datetime import date
from decimal import Decimal

import pytest

from billing.accounts.models import SpecialRate
from common.web.pages import admin_url
from tariffs.models import Rate
from tests.support import (
    add_contract,
    add_contracts,
    add_states,
    approve,
    bill,
    command,
    form_data,
    lines_of,
    new_version,
    staff,
)

pytestmark = pytest.mark.django_db


def february(**terms):
    contract = add_contract("carbon-black", "B13", "2002-02-01", power_kw=1000, **terms)
    for zone in ("morning_peak", "afternoon_peak", "rest"):
        add_states({"2002-01-31": 0, "2002-02-28": 28000}, zone)
    return contract


def test_a_special_rate_holds_on_its_own_days():
    rate = {"charge": "energy", "zone": "rest", "value": Decimal("80.00"), "unit": "zł/MWh"}
    SpecialRate.objects.create(contract=february(), valid_from=date(2002, 2, 15), **rate)
    [invoice], _ = bill("2002-02-28")
    assert lines_of(invoice, "energy")[2:] == [("14.000", "95.29", "1334.06"), ("14.000", "80.00", "1120.00")]
    assert invoice.sections.get().lines.get(rate=80).clause == "2.6"


def test_a_special_rate_needs_a_tariff_that_allows_it():
    SpecialRate.objects.create(
        contract=add_contract(), charge="energy", value=1, unit="zł/kWh", valid_from=date(2009, 1, 1)
    )
    add_states({"2008-12-31": 0, "2009-01-31": 1})
    assert "does not allow special rates" in bill("2009-01-31")[1]["P1"]


def test_the_agreed_surcharge_for_reliability():
    february(reliability_percent=25)
    assert lines_of(bill("2002-02-28")[0][0], "network_fixed") == [("1", "16946.15", "16946.15")]


@pytest.mark.parametrize(("power_kw", "billed"), [(45, "52"), (60, "60")])
def test_the_fixed_charge_has_a_floor(power_kw, billed):
    add_contract("energa", "C21", "2000-11-01", power_kw=power_kw, meter_a=400)  # √3 × 0.4 × 80 A × 0.93
    add_states({"2000-10-31": 0, "2000-11-30": 1})
    assert lines_of(bill("2000-11-30")[0][0], "network_fixed")[0][0] == billed


@pytest.mark.parametrize(("register", "kwh"), [(None, "1025"), ("loss_kwh", "1040")])
def test_agreed_and_measured_line_losses(register, kwh):
    add_contract("spomasz", start="2006-06-01", power_kw=10, losses_percent="2.5")
    add_states({"2006-05-31": 0, "2006-06-30": 1000})
    if register:
        add_states({"2006-05-31": 5, "2006-06-30": 45}, register)
    assert lines_of(bill("2006-06-30")[0][0], "energy")[0][0] == kwh


def test_two_price_sets():
    draft = new_version("zke", "2006-01-01")
    draft.groups.filter(code="B11").update(priced=True)
    rates = [("energy", "end_user", 130), ("energy", "resale", 120), ("network_variable", "", 50)]
    for charge, price_set, value in rates:
        Rate.objects.create(
            group=draft.groups.get(code="B11"), charge=charge, price_set=price_set, value=value, unit="zł/MWh"
        )
    Rate.objects.create(group=draft.groups.get(code="B11"), charge="network_fixed", value=1, unit="zł/month")
    Rate.objects.filter(group__tariff=draft).update(clause="1")
    approve(draft)
    for point, price_set in (("P1", "end_user"), ("P2", "resale")):
        add_contract("zke", "B11", "2006-06-01", point=point, price_set=price_set)
        add_states({"2006-05-31": 0, "2006-06-30": 1000}, point=point)
    assert [lines_of(invoice, "energy")[0][2] for invoice in bill("2006-06-30")[0]] == ["130.00", "120.00"]


def two_points(utility, group, start, end, **terms):
    for point in ("P1", "P2"):
        add_contract(utility, group, start, point=point, joint_invoice=True, **terms)
        add_states({start: 0, end: 1000}, point=point)


def test_several_points_share_an_invoice_and_a_per_customer_subscription():
    two_points("niedzica", "C11", "2009-01-01", "2009-01-31")
    assert "Invoices due: 1." in command("bill", "--to", "2009-01-31", "--dry-run")
    [invoice], _ = bill("2009-01-31")
    assert (invoice.point_codes, str(invoice.net)) == (["P1", "P2"], "638.80")
    assert '"point": null' in command("export_invoices")


def test_a_held_point_does_not_hold_the_others():
    two_points("niedzica", "C11", "2009-01-01", "2009-01-31")
    add_contract(point="P3")
    invoices, held = bill("2009-01-31")
    assert ([invoice.point_codes for invoice in invoices], list(held)) == ([["P1", "P2"]], ["P3"])


@pytest.mark.parametrize(("jointly", "amounts"), [(False, ["4.69"]), (True, ["1.22"])])
def test_joint_reactive_energy_and_a_subscription_for_each_meter(jointly, amounts):
    two_points("energa", "B21", "2000-11-01", "2000-11-30", power_kw=50, joint_reactive=jointly)
    for point, kvarh in (("P1", 800), ("P2", 200)):
        add_states({"2000-11-01": 0, "2000-11-30": kvarh}, "inductive:all_day", point)
    [invoice], _ = bill("2000-11-30")
    assert [line[2] for line in lines_of(invoice, "reactive")] == amounts  # 14.6% of 32.09, or 1.9% of 64.18
    assert len(lines_of(invoice, "subscription")) == 2


@pytest.mark.parametrize(
    ("group", "terms", "warning"),
    [
        ("C11", {"power_kw": 41}, "Group C11 is for a power up to 40 kW (clause 3.7; 5.1; 5.5)."),
        ("C21", {"power_kw": 40, "fuse_a": 63}, "a power above 40 kW"),
        ("C21", {"power_kw": 40}, None),
        ("B21", {"power_kw": 50, "voltage_kv": 60}, "this voltage: medium"),
        ("G11", {"phases": 1, "household": False}, "households"),
        ("G11", {"phases": 1, "billing_months": 12}, "billing periods up to 6 mo."),
    ],
)
def test_quotes_and_imports_only_warn_about_a_group(group, terms, warning, quote):
    request = {"utility": "energa", "group": group, "from": "2001-01-01", "to": "2001-01-31", "contract": terms}
    quoted = quote(request | {"usage": {"kwh": {"all_day": 1}}})["warnings"]
    header, values = ",".join(terms), ",".join(map(str, terms.values()))
    imported = add_contracts(
        f"customer,name,address,point,utility,group,start,{header}\nK,N,A,P,energa,{group},2001-01-01,{values}"
    )
    for warnings in (quoted, imported.warnings):
        assert [warning in str(each) for each in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("change", "objection"),
    [
        ({"group": "C21"}, "it can change from 2007-05-01 (clause 3.1.4)"),
        ({"power_kw": "20", "requested_date": "2006-08-02"}, "from 2006-10-02 (clause 5.2.3)"),
    ],
)
def test_the_form_asks_for_a_reason_to_override(client, change, objection):
    url = admin_url(add_contract("spomasz", start="2006-05-01", power_kw=10))
    client.force_login(staff("clerk", "spomasz"))
    terms = {"group": "C11", "power_kw": "10", "valid_from": "2006-10-01", "price_set": "end_user", **change}
    data = form_data(
        client.get(url),
        reason="Aneks",
        **{"terms-TOTAL_FORMS": 2},
        **{f"terms-1-{key}": value for key, value in terms.items()},
    )
    assert objection in client.post(url, data).text
    assert client.post(url, data | {"terms-1-override_reason": "Zgoda zarządu"}).status_code == 302


def test_a_special_rate_that_nothing_would_use_is_refused():
    rate = {"charge": "energy", "zone": "night", "value": 1, "unit": "zł/MWh"}
    SpecialRate.objects.create(contract=february(), valid_from=date(2002, 2, 1), **rate)
    assert "does not charge: Active energy, night" in bill("2002-02-28")[1]["P1"]
