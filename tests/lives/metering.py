"""Makes up what flowed through a point in each hour, and what its meters and their readers made of that."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise

from tests.lives import library
from tests.lives.days import DAY, days_of, hours_of, month_end
from tests.lives.life import Meter, Visit


def add_meter_data(dice, life, point, has_hours):
    terms = _terms_by_day(life, point)
    flow = {day: _flow(dice, day, terms[day]) for day in life.days}
    zones = {day: library.zones_of(life.tariff, terms[day]["group"]) for day in life.days}
    exchanges = {day for day, following in pairwise(life.days) if zones[day] != zones[following]}
    if dice.random() < 0.35:
        exchanges.add(dice.choice(life.days[:-1]))
    read_days = _read_days(dice, life, point)
    for number, (installed, removed) in enumerate(pairwise([life.first - DAY, *sorted(exchanges), life.last])):
        meter = Meter(f"{point.code}-{number}", dice.choice([1, 1, 10, 40] if "power_kw" in terms[removed] else [1]))
        counts = {day: _counted(dice, life, day, terms[day], flow[day]) for day in days_of(installed + DAY, removed)}
        _read(dice, meter, counts, read_days | {removed}, may_err=not has_hours)
        if "power_kw" in terms[removed]:
            _read_peaks(dice, meter, flow)
        if not has_hours:
            _add_estimates(dice, meter, point)
        point.meters.append(meter)
    if has_hours:
        is_prosumer = any(each.get("settlement") for each in terms.values())
        point.hours = flow if is_prosumer else _with_gaps(dice, flow)


def _terms_by_day(life, point):
    """An empty point goes on as under its last terms."""
    terms = {}
    for day in life.days:
        terms[day] = point.terms_on(day) or terms[day - DAY]
    return terms


def _flow(dice, day, terms):
    """Each hour's import and export in Wh."""
    if "power_kw" in terms:
        usual, by_day = terms["power_kw"] * 400, dice.choice([1, 1.07, 1.12, 1.6])
        hours = [usual * dice.uniform(0.9, 1.1) * (by_day if 7 <= each.hour < 22 else 1) for each in hours_of(day)]
        for _ in range(dice.choice([0, 0, 0, 0, 0, 1, 2])):
            hours[dice.randrange(len(hours))] = terms["power_kw"] * dice.uniform(950, 1200)
        return [(int(each), 0) for each in hours]
    sun = dice.choice([0, 500, 2000, 5000 if day.month % 2 else 300]) if terms["settlement"] else 0
    return [(dice.randint(50, 900), dice.randint(0, sun) * (9 <= each.hour < 17)) for each in hours_of(day)]


def _counted(dice, life, day, terms, hours):
    """What each register counts in a day, in Wh or varh."""
    counts = Counter()
    for zone in library.zones_of(life.tariff, terms["group"]):
        counts.update(dict.fromkeys([zone] if "power_kw" in terms else [zone, f"export:{zone}"], 0))
    for zone, (taken, given) in zip(library.hourly_zones(life.tariff, terms["group"], day), hours, strict=True):
        counts[zone] += max(taken - given, 0)
        if given > taken:
            counts[f"export:{zone}"] += given - taken
    if "reactive" in terms and day.year == 2026:
        total, in_hours = counts.total(), zip(hours_of(day), hours, strict=True)
        counts["capacity_kwh"] = sum(taken for start, (taken, _) in in_hours if library.is_capacity_hour(start))
        counts["inductive:all_day"] = int(total * dice.uniform(0.1, 0.9))
        counts["capacitive:all_day"] = dice.choice([0, 0, 9000])
    return counts


def _read_days(dice, life, point):
    """Near most months' ends, now and then besides, at half of the moves, and on both sides of empty days."""
    ends = sorted(set(map(month_end, life.days)))
    days = {end + dice.choice([0, dice.randint(-6, 6)]) * DAY for end in ends if dice.random() < 0.85}
    days.update(dice.sample(life.days, dice.randint(0, 2)))
    for before, after in pairwise(point.contracts):
        if before.end + DAY < after.start or dice.random() < 0.5:
            days |= {before.end, after.start - DAY}
    return days


def _read(dice, meter, counts, read_days, may_err):
    """The meter shows whole steps. Between two visits it may count too much or too little."""
    first = min(counts)
    shown = {register: dice.randint(3000, 9000) for register in counts[first]}
    meter.visits.append(Visit(first - DAY, dict(shown)))
    for day in sorted(read_days & counts.keys()):
        error = dice.choice([10, -4, 25]) if may_err and dice.random() < 0.1 else 0
        for register in shown:
            counted = sum(counts[each][register] for each in days_of(meter.visits[-1].day + DAY, day))
            shown[register] += Decimal(counted) * (100 + error) / 100_000 / meter.multiplier
        meter.visits.append(Visit(day, {name: int(value) for name, value in shown.items()}, error_percent=error))


def _read_peaks(dice, meter, flow):
    """A quarter-hour's power may be above the hour's mean. A reader may skip the peak, which then stays."""
    since = meter.visits[0].day
    for visit in meter.visits[1:]:
        if visit is meter.visits[-1] or dice.random() < 0.9:
            highest = max(taken for day in days_of(since + DAY, visit.day) for taken, _ in flow[day])
            visit.peak = round(Decimal(highest * dice.choice([100, 100, 108])) / 100_000 / meter.multiplier, 3)
            since = visit.day


def _add_estimates(dice, meter, point):
    """Some are too low, some too high, and some even above the next real state."""
    for before, after in list(pairwise(meter.visits)):
        days = [day for day in days_of(before.day + DAY, after.day - DAY) if point.contract_on(day)]
        if days and dice.random() < 0.25:
            day = dice.choice([day for day in days if day == month_end(day)] or days)
            share = dice.choice([0.7, 1.2, 3]) * (day - before.day) / (after.day - before.day)
            states = {name: old + int((after.states[name] - old) * share) for name, old in before.states.items()}
            meter.visits.append(Visit(day, states, is_estimate=True))
    meter.visits.sort(key=lambda visit: visit.day)


def _with_gaps(dice, flow):
    """The hourly data may begin late or stop early, and lack some hours and whole days."""
    days = list(flow)
    days = days[dice.choice([0, 0, dice.randint(1, 30)]) : len(days) - dice.choice([0, 0, dice.randint(1, 15)])]
    hours = {day: list(flow[day]) for day in days}
    for day in dice.sample(days, min(len(days), dice.randint(0, 4))):
        first, count = dice.randrange(20), dice.randint(1, 3)
        hours[day][first : first + count] = [None] * count
        if dice.random() < 0.3:
            del hours[day]
    return hours
