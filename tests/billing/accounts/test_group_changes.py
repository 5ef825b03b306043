"""A group may change once in the tariff's months, or soon after new rates."""

from decimal import Decimal

import pytest

from tests.support import add_contract, add_contracts, approve, new_version

pytestmark = pytest.mark.django_db
NEW_RATES = {"C11": Decimal("0.40")}


def from_july(prices, **parameters):
    draft = new_version("niedzica", "2009-07-01", **prices)
    rule = draft.rules.get(kind="group_change")
    rule.parameters |= parameters
    rule.save()
    approve(draft)
    add_contract()


def objection(day, group="C21", requested=""):
    head = "utility,customer,name,address,point,start,group,terms_from,requested_date"
    outcome = add_contracts(f"{head}\nniedzica,K1,,,P1,2009-01-01,{group},{day},{requested}")
    return " ".join(map(str, outcome.warnings))


@pytest.mark.parametrize(
    ("day", "requested", "is_allowed"),
    [
        ("2009-07-01", "", True),
        ("2009-08-30", "", True),
        ("2009-08-31", "", False),
        ("2009-10-01", "2009-08-30", True),
        ("2009-10-01", "2009-08-31", False),
        ("2009-10-01", "2009-06-30", False),
        ("2009-06-30", "", False),
        ("2010-01-01", "", True),
    ],
)
def test_new_rates_open_sixty_days(day, requested, is_allowed):
    from_july(NEW_RATES, days_after_new_rates=60)
    assert ("A group holds" not in objection(day, requested=requested)) == is_allowed


def test_new_rates_allow_one_change():
    from_july(NEW_RATES, days_after_new_rates=60)
    assert objection("2009-07-01") == ""
    assert "from 2010-07-01, or on a request within 60 days of new rates" in objection("2009-08-01", "C11")


@pytest.mark.parametrize(
    ("prices", "days"), [({}, 60), ({"R": Decimal("0.40")}, 60), (NEW_RATES, None)], ids=["same", "others", "no rule"]
)
def test_it_takes_the_rule_and_new_rates_in_one_of_the_two_groups(prices, days):
    from_july(prices, days_after_new_rates=days)
    assert "can change from 2010-01-01" in objection("2009-07-15")


def test_a_tariff_may_count_only_from_the_first_change():
    from_july({}, first_change_is_free=True)
    assert objection("2009-09-01") == ""
    assert "can change from 2010-09-01" in objection("2010-08-31", "C11")
