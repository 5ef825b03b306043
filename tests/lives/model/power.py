"""Excess power."""

from collections import defaultdict
from fractions import Fraction

from tests.lives import library
from tests.lives.days import DAY, days_of, month_end, month_of
from tests.lives.model.numbers import money, rounded, runs


def _register_excesses(period, days, with_late=True):
    """Of the peaks charged on these days, each with the customer's last day under power control that it covers.

    They are listed by the month in which they are charged, or under None if their days in it have no hours. What is
    left of those that came before the month or period that is charged is listed under (that month, "late").
    """
    point, since, excesses = period.use.point, period.life.first, defaultdict(list)
    for meter in point.meters:
        for visit in (each for each in meter.visits if each.peak is not None):
            covered = days_of(since, visit.day)
            supplied = [day for day in covered if point.contract_on(day)]
            own = [day for day in supplied if point.contract_on(day).customer == period.contract.customer]
            controlled = _controlled(period, supplied)
            since = visit.day + DAY
            if not (controlled and supplied[-1] in days):
                continue
            shown = Fraction(visit.peak) * meter.multiplier
            peak = rounded(rounded(shown * 100 / (100 + max(map(point.error_on, covered))), 3))
            month = month_of(supplied[-1])
            earlier = _hours(period, [day for day in covered if month_of(day) != month or day < own[0]])
            has_hours = _hours(period, [day for day in controlled if month_of(day) == month and day in days])
            if not has_hours and any(rounded(Fraction(taken, 1000)) >= peak for _, taken in earlier):
                continue
            power = max(point.terms_on(day)["power_kw"] for day in supplied)
            is_tenfold = _rule(period, controlled[-1])["method"] == "ten_largest"
            excess = (peak - power) * (10 if is_tenfold else 1)
            day, taken = max(reversed(_hours(period, covered)), key=lambda hour: hour[1], default=(None, 0))
            if has_hours and taken > power * 1000 and (day, taken) in earlier:
                if day < own[0]:
                    continue
                if month_of(day) != month if is_tenfold else day < period.days[0]:
                    if with_late:
                        excesses[month, "late"].append((max(excess - _paid(period, day, is_tenfold), 0), None))
                    continue
            excesses[month if has_hours else None].append((max(excess, 0), controlled[-1]))
    return excesses


def _paid(period, day, is_tenfold):
    days = _controlled(period, days_of(month_of(day), month_end(day)))
    if not is_tenfold:
        return _hourly_excess(period, [each for each in days if each < period.days[0]])
    read = _register_excesses(period, days_of(month_of(day), month_end(day)), with_late=False)
    return max(_hourly_excess(period, days, 10), _largest(read[month_of(day)])[0])


def _controlled(period, days):
    contracts = {day: period.use.point.contract_on(day) for day in days}
    own = [day for day in days if contracts[day] and contracts[day].customer == period.contract.customer]
    return [day for day in own if _rule(period, day)]


def _hours(period, days):
    return [(day, hour[0]) for day in days for hour in period.use.point.hours.get(day, ()) if hour]


def _rule(period, day):
    return library.rule_of(period.life.tariff, period.use.point.terms_on(day)["group"], "excess_power")


def _hourly_excess(period, days, count=None):
    excesses = [taken - period.use.point.terms_on(day)["power_kw"] * 1000 for day, taken in _hours(period, days)]
    return rounded(Fraction(sum(sorted((each for each in excesses if each > 0), reverse=True)[:count]), 1000))


def _rate(period, day):
    terms = period.use.point.terms_on(day)
    return library.rate(period.life, terms, day, "network_fixed") * int(_rule(period, day)["multiplier"])


def _largest(excesses):
    return max(excesses, key=lambda each: each[0], default=(0, None))


def _of_a_month(period, days):
    if not _hours(period, days):
        return 0
    last = min(month_end(days[0]), period.days[-1] if days[-1] in period.days else period.days[0] - DAY)
    read = _register_excesses(period, days_of(days[0], last))
    month = month_of(days[0])
    return max(_hourly_excess(period, days, 10), _largest(read[month])[0]) + _largest(read[month, "late"])[0]


def excess_power(period):
    if "power_kw" not in period.terms(period.days[0]):
        return 0
    controlled = [day for day in period.days if _rule(period, day)]
    with_hours = {month: days for month, days in runs(controlled, month_of) if period.use.hourly.keys() & set(days)}
    read = _register_excesses(period, period.days)
    alone, alone_day = _largest(read[None])
    if controlled and _rule(period, controlled[0])["method"] == "hourly_sum":
        beside, _ = _largest([each for month in with_hours for each in read[month]])
        late, _ = _largest([each for month in with_hours for each in read[month, "late"]])
        return money((max(_hourly_excess(period, controlled), beside) + alone + late) * _rate(period, controlled[-1]))
    amount = 0
    for days in with_hours.values():
        earlier = _controlled(period, [day for day in days_of(days[0].replace(day=1), days[0]) if day < period.days[0]])
        amount += (_of_a_month(period, earlier + days) - _of_a_month(period, earlier)) * _rate(period, days[-1])
    if alone:
        last = max((day for day in controlled if day <= month_end(alone_day)), default=alone_day)
        amount += alone * _rate(period, last)
    return money(amount)
