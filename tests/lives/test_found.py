"""Faults that generated lives have found, each cut down to its cause."""

from datetime import date
from decimal import Decimal

import pytest

from billing.metering import meters
from billing.metering.models import Meter
from tests.support import add_contract, add_states, bill, change_terms, lines_of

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
