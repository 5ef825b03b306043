"""Makes a life from a seed: who had which point, on what terms, under which prices."""

import random
from datetime import date
from decimal import Decimal
from itertools import pairwise

from tests.lives import metering
from tests.lives.days import DAY, days_of, hours_of, month_end, month_of
from tests.lives.life import Contract, Life, Point, Version

HOMES, FIRMS, SPOMASZ = "demo-households", "demo-business", "spomasz"
POWERS = {"C11": (12, 16, 25, 40), "C21": (45, 50, 60, 70), "B23": (45, 50, 60, 70)}
CHARGES = ("energy", "network_variable", "network_fixed", "trade", "subscription")


def generate(seed):
    dice = random.Random(seed)
    tariff = dice.choices([HOMES, FIRMS, SPOMASZ], [4, 5, 1])[0]
    month = date(2006, dice.randint(5, 7), 1) if tariff == SPOMASZ else date(2026, dice.choice([1, 1, 2, 3, 5, 8]), 1)
    end = month_end(month, dice.randint(2, 3))
    life = Life(tariff, month + dice.choice([0, dice.randint(1, 27)]) * DAY, end - dice.choice([0, 0, 11]) * DAY)
    count = dice.choice([2, 2, 3] if tariff == SPOMASZ else [1, 1, 2, 2, 3])
    if count > 1 and dice.random() < 0.85:
        life.joint = _joint_flags(dice, life)
    for number in range(1, count + 1):
        has_hours = dice.random() < 0.35
        point = Point(f"P{number}", _contracts(dice, life, f"P{number}", has_hours))
        metering.add_meter_data(dice, life, point, has_hours)
        life.points.append(point)
    if dice.random() < 0.5:
        charges = tuple(dice.sample(CHARGES, dice.randint(1, 3)))
        life.versions.append(Version(some_day(dice, life.first + DAY, life.last), charges, Decimal("1.1")))
    _add_market_prices(dice, life)
    return life


def some_day(dice, first, last):
    """Any day, but often a month's first."""
    days = days_of(first, last)
    firsts = [day for day in days if day.day == 1]
    return dice.choice(firsts if firsts and dice.random() < 0.3 else days)


def _joint_flags(dice, life):
    flags = {"joint_invoice": True, "joint_reactive": life.tariff == FIRMS and dice.random() < 0.7}
    none = dict.fromkeys(flags, False)
    day = some_day(dice, life.first + DAY, life.last)
    return dice.choice(
        [
            {life.first: flags},
            {life.first: none, day: flags},
            {life.first: flags, day: none},
            {life.first: flags | {"joint_reactive": False}, day: flags},
        ]
    )


def pools_reactive(life):
    return any(flags["joint_reactive"] for flags in life.joint.values())


def _contracts(dice, life, point, has_hours):
    """The first is K1's. Each later one is a renewal or another tenant's, perhaps after some empty days."""
    cuts = {some_day(dice, life.first + DAY, life.last) for _ in range(dice.choice([0, 0, 1, 1, 2]))}
    if point == "P1":  # K1's dated flags need a contract to stand in.
        cuts = {day for day in cuts if day > max(life.joint, default=life.first)}
    contracts, customer, terms = [], "K1", _first_terms(dice, life, has_hours)
    for start, following in pairwise([life.first, *sorted(cuts), life.last + DAY]):
        if contracts and dice.random() < 0.6:
            customer = f"T{point}{len(contracts)}"
        if contracts and dice.random() < 0.2:
            start = min(start + dice.randint(1, 12) * DAY, following - DAY)
        contract = Contract(customer, point, start, following - DAY, {start: terms})
        if not pools_reactive(life):  # Points that pool it must have their periods in the same months.
            contract.by_readings = dice.random() < 0.25
        if terms["billing_months"] > 1 and dice.random() < 0.6:
            contract.forecast_months = 1
        days = {some_day(dice, start, contract.end) for _ in range(dice.choice([0, 1, 1, 2]))}
        for day in sorted(days - {start}):
            contract.terms[day] = _change(dice, life, contract.on(day), has_hours)
        contracts.append(contract)
        terms = contract.on(contract.end)
        if dice.random() < 0.3:
            terms |= _change(dice, life, terms, has_hours)
    return contracts


def _groups(life):
    if life.tariff == HOMES:
        return ["G11", "G12", "G12w", "G13"]
    return ["C11", "C21"] if life.tariff == SPOMASZ or pools_reactive(life) else ["C11", "C21", "C21", "B23"]


def _first_terms(dice, life, has_hours):
    group = dice.choice(_groups(life))
    terms = {"group": group, "clock": "local"}
    if life.tariff == HOMES:
        settlements = [None, "net_billing", "net_metering", *["net_billing_hourly"] * has_hours]
        terms |= {"billing_months": dice.choice([1, 2, 2, 6]), "annual_kwh": dice.choice([450, 1000, 2500])}
        return terms | {"settlement": dice.choice(settlements), "installation_kw": dice.choice([6, 10, 12])}
    terms |= {"power_kw": dice.choice(POWERS[group]), "annual_kwh": 2000}
    terms["billing_months"] = 1 if pools_reactive(life) else dice.choice([1, 1, 2])
    return terms | {"reactive": life.tariff == FIRMS and dice.random() < (0.9 if pools_reactive(life) else 0.5)}


def _change(dice, life, terms, has_hours):
    group = dice.choice([each for each in _groups(life) if each != terms["group"]])
    if life.tariff == HOMES:
        settlements = {None: ["net_billing", "net_metering"], "net_metering": ["net_billing"]}
        later = settlements.get(terms["settlement"], ["net_billing_hourly"] * has_hours)
        changes = [{"group": group}, {"group": group}, {"installation_kw": 8 if terms["installation_kw"] > 10 else 14}]
        return dice.choice(changes + [{"settlement": each} for each in later])
    power = dice.choice([each for each in POWERS[terms["group"]] if each != terms["power_kw"]])
    changes = [{"power_kw": power}, {"group": group, "power_kw": dice.choice(POWERS[group])}]
    return dice.choice(changes + [{"reactive": not terms["reactive"]}] * (life.tariff == FIRMS))


def _add_market_prices(dice, life):
    settlements = {terms.get("settlement") for contract in life.contracts for terms in contract.terms.values()}
    if "net_billing" in settlements:
        months = sorted(set(map(month_of, life.days)))
        life.monthly_prices = {month: Decimal(dice.randint(-3000, 50000)) / 100 for month in months}
    if "net_billing_hourly" in settlements:
        life.hourly_prices = {day: [dice.randint(-100, 700) for _ in hours_of(day)] for day in life.days}
