"""Whatever staff can enter in a tariff reaches an invoice."""

import ast
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from common.period import Period
from tariffs.rating import registry
from tariffs.rating.bill import Opening
from tariffs.rating.completeness import problems
from tariffs.rating.national import NationalRate
from tariffs.rating.pricing import price
from tariffs.rating.quantities.given import Figures
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.rules import RULE_KINDS
from tariffs.rating.supply import Supply
from tariffs.rating.tariff import Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import National, Service, Zone

JUNE = Period(date(2026, 6, 1), date(2026, 6, 30))
RATES = [(charge, unit) for charge in registry.rated_charges() for unit in charge.rate_units]
RULES_NEEDED = {
    "capacity_kwh": [{"kind": "capacity_hours", "clause": "1", "hours": "7-22"}],
    "network_above_base": [{"kind": "base_year", "clause": "1", "zone": "all_day"}],
}


def net(charge, unit, value):
    rates = {each: (each.rate_units[0], 1) for each in registry.rated_charges() if each.is_required}
    rates[charge] = (unit, value)
    rows = [{"charge": key, "unit": unit, "value": value, "clause": "1"} for key, (unit, value) in rates.items()]
    tariff = Tariff(
        name="t",
        services="both",
        prices="net",
        valid_from=JUNE.first,
        groups=[{"code": "X", "rates": rows}],
        rules=RULES_NEEDED.get(charge, []),
    )
    assert problems(tariff) == []
    vat = [NationalRate(National.VAT, JUNE, Decimal(23))]
    supply = Supply(JUNE, {JUNE.first: Terms(group="X", power_kw=50)}, dict.fromkeys(Service, [tariff]), vat)
    usage = Figures(JUNE, {each: {Zone.ALL_DAY: Decimal(1000)} for each in Quantity}, max_kw=Decimal(70))
    return price(supply, usage, Opening(base_kwh=Decimal(400))).totals.net


@pytest.mark.parametrize(("charge", "unit"), RATES, ids=[f"{charge} {unit}" for charge, unit in RATES])
def test_every_rate_is_billed(charge, unit):
    assert net(charge, unit, 200) > net(charge, unit, 100)


def test_a_charge_that_no_function_settles_stops_the_program(monkeypatch):
    monkeypatch.setattr(registry, "_CHARGES", dict(registry._CHARGES))
    registry.Charge("forgotten", "Forgotten fee", order=1)
    with pytest.raises(RuntimeError, match="No function settles these charges: forgotten"):
        registry.check_all_settled()


def test_every_kind_of_rule_is_asked_for_somewhere():
    trees = [ast.parse(path.read_text()) for path in Path(registry.__file__).parent.rglob("*.py")]
    nodes = [node for tree in trees for node in ast.walk(tree)]
    arguments = [each for node in nodes if isinstance(node, ast.Call) for each in node.args]
    asked_for = {each.id for each in arguments if isinstance(each, ast.Name)}
    assert [kind for kind, rule in RULE_KINDS.items() if rule.__name__ not in asked_for] == []
