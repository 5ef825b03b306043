"""Rules of the tariff regulation that the bundled sample does not use."""

from datetime import date
from decimal import Decimal

import pytest

from common.messages import Refusal
from common.period import Period
from tariffs.rating.bill import NO_OPENING, Opening
from tariffs.rating.circumstances import Circumstance
from tariffs.rating.completeness import problems
from tariffs.rating.national import NationalRate
from tariffs.rating.one_off.items import item_of
from tariffs.rating.one_off.occasion import Occasion
from tariffs.rating.pricing import price
from tariffs.rating.quantities.given import Figures
from tariffs.rating.quantities.usage import Quantity
from tariffs.rating.supply import Supply
from tariffs.rating.tariff import Tariff
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import National, Service, Zone

D = date.fromisoformat
YEAR = Period(D("2026-01-01"), D("2026-12-31"))
JUNE = Period(D("2026-06-01"), D("2026-06-30"))
VAT = NationalRate(National.VAT, YEAR, Decimal(23))
REACTIVE = {"kind": "reactive_price", "price": 500, "multiplier": 1, "tg_phi0": "0.4"}
REACTIVE |= {"idle_clause": "1", "capacitive_clause": "1", "lowest_tg_phi0": "0.2", "highest_tg_phi0": "0.4"}


def rate(charge="network_variable", value="0.20", unit="zł/kWh", **conditions):
    return {"charge": charge, "value": value, "unit": unit, "clause": "1", **conditions}


def tariff_with(rates=(), rules=()):
    return Tariff(
        name="t",
        services="distribution",
        prices="net",
        valid_from=YEAR.first,
        schedules=[{"name": "s", "clause": "1", "other_hours": "day", "hours": [{"zone": "night", "hours": "22-6"}]}],
        groups=[
            {"code": "X", "schedule": "s", "rates": [*(rates or [rate()]), rate("network_fixed", "10", "zł/kW/month")]}
        ],
        rules=[{"clause": "2", **rule} for rule in rules],
    )


def amounts(tariff, charge, usage, period=JUNE, opening=NO_OPENING, circumstances=(), **terms):
    assert problems(tariff) == []
    terms = {period.first: Terms(group="X", power_kw=10, **terms)}
    supply = Supply(period, terms, {Service.DISTRIBUTION: [tariff]}, [VAT], circumstances=circumstances)
    totals = {
        quantity: {Zone.DAY: Decimal(day), Zone.NIGHT: Decimal(night)} for quantity, (day, night) in usage.items()
    }
    lines = price(supply, Figures(period, totals), opening).lines
    return [str(line.amount) for line in lines if line.charge == charge and line.amount]


def test_rates_follow_any_division_of_the_year():
    tariff = tariff_with(
        [rate(months="12-2", value="0.30"), rate(months="3-5, 9-11"), rate(months="6-8", value="0.10")]
    )
    period = Period(D("2026-05-01"), D("2026-06-30"))
    assert amounts(tariff, "network_variable", {Quantity.ACTIVE: (610, 0)}, period) == ["62.00", "30.00"]


@pytest.mark.parametrize(
    ("rates", "rules", "problem"),
    [
        ([rate(months="1-11")], [], "A rate is missing"),
        ([rate(months="1-6"), rate(months="6-12")], [], "months 6"),
        ([rate(utilisation="low"), rate(utilisation="high")], [], "need each other"),
        ([rate(), rate("network_above_base")], [], "needs this rule"),
        ([rate()], [{"kind": "base_year", "zone": "night"}], "A rate is missing"),
        ([rate(prepaid=True)], [], "A rate is missing"),
    ],
)
def test_a_tariff_that_could_not_bill_is_told_so(rates, rules, problem):
    assert problem in " ".join(map(str, problems(tariff_with(rates, rules))))


@pytest.mark.parametrize(("against", "cheap"), [("zone", "4.00"), ("all", "6.00")])
def test_a_tariff_chooses_what_the_base_is_set_against(against, cheap):
    rule = {"kind": "base_year", "zone": "night", "against": against}
    tariff = tariff_with([rate(), rate("network_above_base", "0.01")], [rule])
    usage = {Quantity.ACTIVE: (200, 900)}
    assert amounts(tariff, "network_above_base", usage, opening=Opening(base_kwh=Decimal(500))) == [cheap]


@pytest.mark.parametrize(("zones", "due"), [([], ["38.07"]), (["day"], ["94.52"]), (["night"], [])])
def test_reactive_energy_may_be_settled_in_controlled_zones_only(zones, due):
    """By day tg φ is 0.8, by night 0.2, and over the whole day 0.5."""
    tariff = tariff_with(rules=[REACTIVE | {"controlled_zones": zones}])
    usage = {Quantity.ACTIVE: (1000, 1000), Quantity.INDUCTIVE: (800, 200)}
    assert amounts(tariff, "reactive", usage, reactive=True) == due


def test_no_reactive_energy_is_charged_on_the_operators_order():
    order = Circumstance(**{"kind": "operator_order", "from": JUNE.first, "to": JUNE.last})
    usage = {Quantity.ACTIVE: (1000, 1000), Quantity.INDUCTIVE: (800, 200)}
    assert amounts(tariff_with(rules=[REACTIVE]), "reactive", usage, circumstances=[order], reactive=True) == []


def test_a_bonus_takes_ures_price_of_the_events_day():
    multipliers = {"per_hour": 10, "low_voltage_multiplier": 10, "high_voltage_multiplier": 5}
    tariff = tariff_with(rules=[{"kind": "supply_bonuses", "national_price": True, **multipliers}])
    national = [
        VAT,
        NationalRate(National.ENERGY_PRICE, Period(YEAR.first, D("2026-03-31")), Decimal(500)),
        NationalRate(National.ENERGY_PRICE, Period(D("2026-04-01"), D("2026-09-30")), Decimal(450)),
    ]

    def bonus(day):
        facts = {"group": "X", "kwh": 10, "voltage_kv": "0.4"}
        return str(item_of(tariff, "outage").price(facts, Occasion(D(day), tariff, [tariff], national)).totals.net)

    assert [bonus("2026-03-31"), bonus("2026-04-01")] == ["-50.00", "-45.00"]
    with pytest.raises(Refusal, match="No approved national rate"):
        bonus("2026-10-01")
