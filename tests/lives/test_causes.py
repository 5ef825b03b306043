"""Faults that generated lives have found, each cut down to its cause."""

from datetime import date
from decimal import Decimal

import pytest

from billing.accounts.models import JointBilling
from billing.metering import meters
from billing.metering.models import Meter
from common.period import Period
from tests.support import add_contract, add_meter_file, add_states, bill, change_terms, hourly_file, lines_of

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("earlier", [{"2026-02-28": 1000}, {"2026-02-27": 990}], ids=["eve read", "eve not read"])
def test_a_meter_fitted_for_the_group_of_a_contracts_second_day_counts_from_that_day(earlier):
    add_contract("demo", "G11", "2026-02-01", customer="K0", end="2026-02-28", billed_until="2026-02-28")
    contract = add_contract("demo", "G11", "2026-03-01", billing_months=1)
    change_terms(contract, "2026-03-02", group="G12")
    add_states(earlier)
    new = Meter(point=contract.point, number="B", installed_date=date(2026, 3, 1))
    states = [("all_day", Decimal(1010), None), ("day", None, Decimal(0)), ("night", None, Decimal(0))]
    meters.exchange(new, states, "physical")
    add_states({"2026-03-31": 620}, "day")
    add_states({"2026-03-31": 310}, "night")

    (invoice,), _ = bill("2026-03-31", date(2026, 4, 5))

    assert sorted(kwh for kwh, _, _ in lines_of(invoice, "energy")) == ["10", "310", "620"]


def test_an_idle_change_does_not_move_a_kwh_across_the_day_on_which_reactive_energy_becomes_joint():
    """Each day takes 2.4 kWh. The two before the flag are 5 kWh, also when a new fuse comes between them."""
    days = Period(date(2026, 3, 1), date(2026, 3, 31))
    for customer, cut in (("K1", None), ("K2", "2026-03-02")):
        for point in (f"{customer}A", f"{customer}B"):
            terms = {"customer": customer, "point": point, "power_kw": 10, "reactive": True, "joint_invoice": True}
            contract = add_contract("demo", "C11", "2026-03-01", **terms)
            add_meter_file(hourly_file(days, kwh=lambda start: "0.1", inductive_kvarh=lambda start: "0.2"), point)
            if cut:
                change_terms(contract, cut, fuse_a=32)
        JointBilling.objects.create(customer=contract.customer, valid_from=date(2026, 3, 3), joint_reactive=True)

    (plain, with_cut), _ = bill("2026-03-31", date(2026, 4, 5))

    assert len(lines_of(plain, "reactive")) == 3
    assert lines_of(with_cut, "reactive") == lines_of(plain, "reactive")


def test_a_meter_fitted_on_a_new_tenants_first_day_closes_the_last_tenant():
    point = add_contract("demo", "G11", "2026-02-01", customer="K0", end="2026-02-28").point
    add_contract("demo", "G12", "2026-03-01", billing_months=1)
    add_states({"2026-01-31": 0})
    new = Meter(point=point, number="B", installed_date=date(2026, 3, 1))
    states = [("all_day", Decimal(290), None), ("day", None, Decimal(0)), ("night", None, Decimal(0))]
    meters.exchange(new, states, "physical")
    add_states({"2026-03-31": 620}, "day")
    add_states({"2026-03-31": 310}, "night")

    invoices, _ = bill("2026-03-31", date(2026, 4, 5))

    assert sorted(kwh for each in invoices for kwh, _, _ in lines_of(each, "energy")) == ["290", "310", "620"]


def test_each_days_intervals_meet_the_registers_under_that_days_zones():
    """Sunday 25 January is all night in G12w, so its 24 kWh are none of the day register's."""
    contract = add_contract("demo", "G12", "2026-01-12", end="2026-01-25", billing_months=1)
    change_terms(contract, "2026-01-25", group="G12w")
    add_meter_file(hourly_file(Period(date(2026, 1, 25), date(2026, 1, 25)), kwh=lambda start: 1), "P1")
    add_states({"2026-01-11": 0, "2026-01-25": 130}, "day")
    add_states({"2026-01-11": 0, "2026-01-25": 124}, "night")

    (invoice,), _ = bill("2026-01-31")

    assert invoice.sections.get().kwh == {"day": "130", "night": "124"}
