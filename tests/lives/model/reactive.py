"""Reactive energy by k × Crk."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from tests.lives.days import month_of
from tests.lives.model.numbers import money, rounded


def reactive(periods):
    """Of one customer. Each period's days are settled alone, but joint days with the other points' of that month."""
    pools = defaultdict(list)
    for period in periods:
        if joint := [day for day in _settled(period) if _is_joint(period, day)]:
            pools[month_of(joint[0])].append((period, joint))
    pools = [pool for pool in pools.values() if len(pool) > 1]
    pooled = {(period.contract.point, day) for pool in pools for period, days in pool for day in days}
    for period in periods:
        if alone := [day for day in _settled(period) if (period.contract.point, day) not in pooled]:
            pools.append([(period, alone)])
    return sum(map(_settle, pools))


def _settled(period):
    return [day for day in period.days if period.terms(day).get("reactive")]


def _is_joint(period, day):
    return period.life.is_joint("joint_reactive", period.contract.customer, day)


def _settle(pool):
    kwh = sum(_active(period, days) for period, days in pool)
    inductive, capacitive = (
        sum(rounded(period.use.total(register, days)) for period, days in pool)
        for register in ("inductive:all_day", "capacitive:all_day")
    )
    period, days = pool[0]
    rule = period.rule(days[-1], "reactive_price")
    price, allowed = Fraction(rule["price"]) / 1000 * int(rule["multiplier"]), Fraction(rule["tg_phi0"])
    amount = money(capacitive * price)
    if not kwh:
        return amount + money(inductive * price)
    if inductive / kwh > allowed:
        ratio = (1 + (inductive / kwh) ** 2) / (1 + allowed**2)
        amount += money(price * (Fraction((Decimal(ratio.numerator) / ratio.denominator).sqrt()) - 1) * kwh)
    return amount


def _active(period, days):
    """The kWh as they are billed."""
    return sum(piece.kwh for piece in period.pieces if piece.day in days)
