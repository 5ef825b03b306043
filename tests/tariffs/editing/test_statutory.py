"""A tariff that lacks a fee set by law."""

from datetime import date
from decimal import Decimal

import pytest

from common.web.pages import admin_url
from tariffs.editing import statutory, versions
from tariffs.models import NationalRate, Rate, Tariff
from tests.support import bundled, new_version, staff, take_step

pytestmark = pytest.mark.django_db


def without(*charges, valid_from="2026-06-01", **where):
    draft = new_version("demo", valid_from)
    Rate.objects.filter(group__tariff=draft, charge__in=charges, **where).delete()
    return draft


def left_out(version):
    return {each.fee.value: list(each.groups) for each in statutory.omissions(version)}


def test_no_bundled_sample_lacks_a_fee():
    assert {str(version): found for version in Tariff.objects.all() if (found := left_out(version))} == {}


def test_each_fee_is_named_with_the_groups_that_lack_it():
    fees = ["excise", "quality", "oze", "cogeneration", "capacity"]
    draft = without(*fees, "capacity_kwh", group__code__in=["C11", "B23"])
    draft.groups.filter(code="B23").update(priced=False)
    assert left_out(draft) == {fee: ["C11"] for fee in fees}


@pytest.mark.parametrize("form", ["capacity", "capacity_kwh"])
def test_a_group_needs_each_form_of_the_capacity_fee_that_its_customers_pay(form):
    assert left_out(without(form, group__code="C11")) == {form: ["C11"]}


def test_the_flat_capacity_fee_does_not_serve_a_group_of_large_customers():
    draft = without()
    Rate.objects.filter(group__tariff=draft, group__code="C21", charge="capacity_kwh").update(
        charge="capacity", national="capacity_flat", unit="zł/month"
    )
    assert left_out(draft) == {"capacity_kwh": ["C21"]}


@pytest.mark.parametrize(("services", "fees"), [("sale", ["excise"]), ("distribution", ["oze"])])
def test_a_tariff_needs_only_the_fees_of_its_services(services, fees):
    draft = without("excise", "oze")
    draft.services = services
    assert list(left_out(draft)) == fees


@pytest.mark.parametrize(
    ("first", "last", "fees"),
    [
        ("2024-01-01", "2024-12-31", []),
        ("2025-01-01", "2025-12-31", ["oze"]),
        ("2025-07-01", None, ["oze", "cogeneration"]),
        ("2029-01-01", None, ["oze", "cogeneration"]),  # That year's rates are not entered yet.
        ("2030-01-01", None, ["cogeneration"]),
    ],
)
def test_a_fee_is_due_from_its_first_national_rate_until_a_rate_of_nothing(first, last, fees):
    NationalRate.objects.create(kind="oze", value=Decimal(0), valid_from=date(2030, 1, 1), status="approved")
    draft = without("oze", "cogeneration", valid_from=first)
    draft.valid_to = last and date.fromisoformat(last)
    assert list(left_out(draft)) == fees


def test_the_approver_accepts_each_by_name_and_auditors_see_it(client):
    draft = without("oze", "quality", group__code="C11")
    client.force_login(staff("clerk", "demo"))
    assert "“OZE fee” will not be billed in: C11." in client.get(admin_url(draft, "submit")).text
    take_step(client, draft, "submit")
    client.force_login(approver := staff("approver", "demo"))
    refused = take_step(client, draft, "approve", accepted=["oze"])
    assert refused.context["form"].errors["accepted"] == [
        "“Quality fee” will not be billed in: C11. Accept that by name, or send the tariff back."
    ]
    assert (bundled("demo").valid_to, statutory.acceptances(draft).count()) == (None, 0)
    page = take_step(client, draft, "approve", accepted=["oze", "quality"])
    assert (bundled("demo").valid_to, "without “Quality fee” in: C11" in page.text) == (date(2026, 5, 31), True)
    assert [event.history_user for event in statutory.acceptances(draft)] == [approver, approver]
    client.force_login(staff("auditor", "demo"))
    assert "without “OZE fee” in: C11" in client.get("/admin/history/").text


def test_sending_back_needs_no_acceptance(client):
    draft = versions.submit(without("oze"))
    client.force_login(staff("approver", "demo"))
    take_step(client, draft, "approve", send_back="")
    draft.refresh_from_db()
    assert draft.status == "draft"
