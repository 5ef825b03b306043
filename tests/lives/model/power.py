"""Excess power."""

from collections import defaultdict
from fractions import Fraction

from tests.lives import library
from tests.lives.days import DAY, days_of, month_end, month_of
from tests.lives.model.numbers import money, rounded, runs


def _register_excesses(period):
    """Each with the customer's last day under power control that it covers, by the month in which it is charged."""
    point, since, excesses = period.use.point, period.life.first, defaultdict(list)
    for meter in point.meters:
        for visit in (each for each in meter.visits if each.peak is not None):
            supplied = [day for day in days_of(since, visit.day) if point.contract_on(day)]
            own = [day for day in supplied if point.contract_on(day).customer == period.contract.customer]
            controlled = [day for day in own if _rule(period, day)]
            since = visit.day + DAY
            if controlled and supplied[-1] in period.days:
                allowed = max(point.terms_on(day)["power_kw"] for day in supplied)
                excess = rounded(Fraction(visit.peak) * meter.multiplier) - allowed
                excesses[month_of(supplied[-1])].append((max(excess, 0), controlled[-1]))
    return excesses


def _rule(period, day):
    return library.rule_of(period.life.tariff, period.use.point.terms_on(day)["group"], "excess_power")


def _hourly_excess(period, days, count=None):
    hours = [(day, hour) for day in days for hour in period.use.point.hours.get(day, ()) if hour]
    excesses = [taken - period.terms(day)["power_kw"] * 1000 for day, (taken, _) in hours]
    return rounded(Fraction(sum(sorted((each for each in excesses if each > 0), reverse=True)[:count]), 1000))


def _rate(period, day):
    terms = period.use.point.terms_on(day)
    return library.rate(period.life, terms, day, "network_fixed") * int(_rule(period, day)["multiplier"])


def _largest(excesses):
    return max(excesses, key=lambda each: each[0], default=(0, None))


def excess_power(period):
    if "power_kw" not in period.terms(period.days[0]):
        return 0
    controlled = [day for day in period.days if _rule(period, day)]
    with_hours = {month: days for month, days in runs(controlled, month_of) if period.use.hourly.keys() & set(days)}
    read = _register_excesses(period)
    alone, alone_day = _largest([each for month in list(read) if month not in with_hours for each in read[month]])
    if controlled and _rule(period, controlled[0])["method"] == "hourly_sum":
        beside, _ = _largest([each for month in with_hours for each in read[month]])
        return money((max(_hourly_excess(period, controlled), beside) + alone) * _rate(period, controlled[-1]))
    amount = sum(
        max(_hourly_excess(period, days, 10), 10 * _largest(read[month])[0]) * _rate(period, days[-1])
        for month, days in with_hours.items()
    )
    if alone:
        last = max((day for day in controlled if day <= month_end(alone_day)), default=alone_day)
        amount += 10 * alone * _rate(period, last)
    return money(amount)
