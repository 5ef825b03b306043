from datetime import date
from decimal import Decimal

from billing.advice.comparison import advise
from common.period import Period, month_end
from common.web import clock
from tests.support import add_contract, add_meter_file, add_states, bill, hourly_file

YEAR, AFTER = Period(date(2026, 1, 1), date(2026, 12, 31)), date(2027, 1, 1)


def charged(to="2026-12-31"):
    totals = {}
    for invoice in bill(to, AFTER)[0]:
        totals[invoice.buyer["code"]] = totals.get(invoice.buyer["code"], 0) + invoice.to_pay
    return totals


def test_the_advised_cost_is_what_a_run_then_charges():
    file = hourly_file(YEAR, kwh=lambda start: (start.hour * 7 + start.day) % 13 / 20)
    contract = add_contract("demo", "G11", YEAR.first, annual_kwh=2500, customer="G11")
    add_meter_file(file, "P1")
    advice = advise(contract, AFTER)
    advised = {each.group.code: each.cost for each in advice.options if each.cost}
    assert (set(advised), advice.assumes) == ({"G11", "G12", "G12w", "G13", "G13s"}, False)
    for code in set(advised) - {"G11"}:
        add_contract("demo", code, YEAR.first, annual_kwh=2500, billing_months=2, customer=code, point=code)
        add_meter_file(file, code)
    assert charged() == advised
    assert advice.best.saving == advised["G11"] - min(advised.values())


def test_registers_take_the_share_that_the_customer_sets():
    contract = add_contract("demo", "G11", YEAR.first, annual_kwh=2500)
    add_contract("demo", "G12", YEAR.first, annual_kwh=2500, billing_months=2, customer="G12", point="G12")
    for point, zone, kwh in (("P1", "all_day", 500), ("G12", "day", 150), ("G12", "night", 350)):
        add_states({"2025-12-31": 0, "2026-02-28": kwh}, zone, point)
    costs = charged("2026-02-28")
    even, chosen = (
        next(each for each in advise(contract, AFTER, share).options if each.group.code == "G12")
        for share in (None, 70)
    )
    assert (chosen.cost, chosen.is_assumed, even.cost > chosen.cost) == (costs["G12"], True, True)


def test_no_power_is_cheaper_than_the_advised_one():
    states = {month_end(date(2006, 6, 1), month): month + 1 for month in range(-1, 6)}
    peaks = dict(zip(list(states)[1:], (52, 55, 47, 58, 44, 49), strict=True))
    for kw in range(44, 61):
        contract = add_contract("spomasz", "C21", "2006-06-01", power_kw=kw, customer=kw, point=kw, reactive="no")
        add_states({day: 9000 * count for day, count in states.items()}, point=kw)
        add_states(peaks, "max_kw", kw)
    costs = charged("2006-11-30")
    power = advise(contract, AFTER).power
    assert costs[str(power.best_kw)] == min(costs.values()) == costs["60"] - power.saving


def test_the_calculator_needs_no_login_and_is_rate_limited(client, monkeypatch):
    monkeypatch.setattr(clock, "today", lambda: date(2026, 6, 1))
    assert "/tariffs/demo/calculator/" in client.get("/tariffs/").text
    options = client.get("/tariffs/demo/calculator/?kwh=2 190").context["options"]
    add_contract("demo", "G11", "2025-01-01", annual_kwh=2190, billed_until="2025-12-31")
    add_states({day: 6 * (day - date(2025, 12, 31)).days for day in (month_end(YEAR.first, n) for n in range(-1, 12))})
    # January's quality fee was 0,0001 zł a kWh below today's.
    assert 0 < next(each.cost for each in options if each.group.code == "G11") - charged()["K1"] < Decimal("0.04")
    business = client.get("/tariffs/demo/calculator/?kwh=90000&who=business&power_kw=50").context["options"]
    assert {each.group.code for each in business if each.cost} == {"C21", "B23"}
    assert [client.get("/tariffs/demo/calculator/?kwh=x").status_code for _ in range(29)][-2:] == [200, 429]
