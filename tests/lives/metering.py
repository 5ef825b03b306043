"""Makes up what flowed through a point in each hour, and what its meters and their readers made of that."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise

from tests.lives import library
from tests.lives.days import DAY, days_of, hours_of, month_end
from tests.lives.life import Meter, Visit


def add_meter_data(dice, life, point, has_hours):
    """At a change of zones the meter is exchanged, or set to other registers. It may also keep its zones in G11."""
    terms = _terms_by_day(life, point)
    flow = {day: _flow(dice, day, terms[day]) for day in life.days}
    keeps_meter = dice.random() < 0.5
    if not (keeps_meter or has_hours) and dice.random() < 0.6:
        terms = _with_zones_kept(terms)
    zones = {day: library.zones_of(life.tariff, terms[day]["group"]) for day in life.days}
    changes = {day for day, following in pairwise(life.days) if zones[day] != zones[following]}
    exchanges = dict.fromkeys(() if keeps_meter else changes)  # Each with its hour, unless it is at midnight.
    for day in dice.sample(life.days[:-1], dice.choice([0, 1, 1, 2] if has_hours else [0, 0, 1])):
        is_plain = terms[day] == terms[day + DAY] and point.contract_on(day) and point.contract_on(day + DAY)
        exchanges[day] = dice.randint(6, 18) if has_hours and is_plain else None
    point.rezoned = sorted(changes - exchanges.keys())
    read_days = _read_days(dice, life, point) | changes
    for number, (installed, removed) in enumerate(pairwise([life.first - DAY, *sorted(exchanges), life.last])):
        multiplier = dice.choice([1, 1, 10, 40] if "power_kw" in terms[removed] else [1])
        meter = Meter(f"{point.code}-{number}", multiplier, fitted_at=exchanges.get(installed))
        counts = {}
        for day in days_of(installed + DAY, removed):
            hours = _only(flow[day], slice(exchanges.get(day) if day == removed else None))
            counts[day] = _counted(dice, life, day, terms[day], hours)
        if meter.fitted_at:
            hours = _only(flow[installed], slice(meter.fitted_at, None))
            counts[installed + DAY].update(_counted(dice, life, installed, terms[installed], hours))
        _read(dice, meter, counts, read_days | {removed}, has_hours)
        if "power_kw" in terms[removed]:
            _read_peaks(dice, meter, flow)
        if not has_hours:
            _add_estimates(dice, meter, point)
        point.meters.append(meter)
    if has_hours:
        is_prosumer = any(each.get("settlement") for each in terms.values())
        point.hours = flow if is_prosumer else _with_gaps(dice, flow, point.meters)


def _with_zones_kept(terms):
    """The terms as the meter knows them."""
    kept = {}
    for day, own in terms.items():
        kept[day] = own | {"group": kept[day - DAY]["group"]} if own["group"] == "G11" and kept else own
    return kept


def _only(hours, part):
    counted = range(len(hours))[part]
    return [hour if index in counted else (0, 0) for index, hour in enumerate(hours)]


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


def _read(dice, meter, counts, read_days, has_hours):
    """The meter shows whole steps. Between two visits it may count too much or too little."""
    registers = dict.fromkeys(register for day in counts for register in counts[day])
    shown = {register: dice.randint(3000, 9000) for register in registers}
    meter.visits.append(Visit(min(counts) - DAY, dict(shown)))
    days = sorted(read_days & counts.keys())
    for day in days:
        may_err = not has_hours or day in days[1:-1]  # The hours of an exchange day would have two errors.
        error = dice.choice([10, -4, 25]) if may_err and dice.random() < 0.15 else 0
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
            shown = Decimal(highest * dice.choice([100, 100, 108]) * (100 + visit.error_percent)) / 100
            visit.peak = round(shown / 100_000 / meter.multiplier, 3)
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


def _with_gaps(dice, flow, meters):
    """The hourly data may begin late, as with a new meter, or stop early, and lack some hours and whole days."""
    days = list(flow)
    days = days[dice.choice([0, 0, dice.randint(1, 30)]) : len(days) - dice.choice([0, 0, dice.randint(1, 15)])]
    hours = {day: list(flow[day]) for day in days}
    for day in dice.sample(days, min(len(days), dice.randint(0, 4))):
        first, count = dice.randrange(20), dice.randint(1, 3)
        hours[day][first : first + count] = [None] * count
        if dice.random() < 0.3:
            del hours[day]
    for meter in (each for each in meters if each.fitted_at and each.visits[0].day in hours):
        day, fate = meter.visits[0].day, dice.choice(["none", "hour lost", "day lost", "first hours"])
        if fate == "hour lost":
            hours[day][meter.fitted_at] = None
        elif fate == "day lost":
            del hours[day]
        elif fate == "first hours":
            hours = {each: own for each, own in hours.items() if each >= day}
            hours[day][: meter.fitted_at] = [None] * meter.fitted_at
    return hours
