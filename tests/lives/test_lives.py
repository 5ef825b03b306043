"""What must hold of any life. A life in which a contract stays held fails, so none passes by being left unbilled."""

import os
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count, pairwise

import pytest

from tests.lives import library, playing
from tests.lives.days import days_of
from tests.lives.events import events
from tests.lives.generator import generate
from tests.lives.idle_changes import with_idle_changes
from tests.lives.model.amounts import amounts
from tests.lives.model.periods import periods

USUAL_SEEDS = [23, 29, 32, 146]


def seeds():
    if not (wanted := os.environ.get("LIVES_SEEDS")):
        return USUAL_SEEDS
    first, _, last = wanted.partition("-")
    return range(int(first), int(last or first) + 1)


pytestmark = pytest.mark.django_db


@pytest.fixture(scope="module", params=seeds())
def seed(request):
    """Its scope keeps a seed's tests together, so that they share each playing."""
    return request.param


life_of = lru_cache(maxsize=1)(generate)


@cache
def at_once(seed):
    return playing.at_once(life_of(seed))


@cache
def as_a_story(seed):
    return playing.as_a_story(life_of(seed), seed)


def differences(one, other):
    keys = sorted(key for key in one.keys() | other.keys() if one.get(key) != other.get(key))
    return [f"{' '.join(key)}: {float(one.get(key, 0))} and {float(other.get(key, 0))}" for key in keys]


def test_the_model_agrees_charge_by_charge(seed):
    books = at_once(seed)
    assert not differences(books.amounts, amounts(life_of(seed), books.periods))


def test_late_and_mended_facts_give_the_same_totals(seed):
    life, true, told = life_of(seed), at_once(seed), as_a_story(seed)
    if told.periods != true.periods:  # An invoiced period keeps its days, though a nearer reading comes later.
        assert all(
            any(each.by_readings for each in point.contracts)
            for point in life.points
            if told.periods[point.code] != true.periods[point.code]
        )
        assert not differences(told.amounts, amounts(life, told.periods))
        return
    assert not differences(told.amounts, true.amounts)
    for customer, totals in true.totals.items():
        assert told.totals[customer]["net"] == totals["net"]
        if told.layout[customer] == true.layout[customer]:
            assert told.totals[customer] == totals
        else:  # VAT is rounded on each invoice.
            invoices = len(told.layout[customer]) + len(true.layout[customer])
            assert abs(told.totals[customer]["to_pay"] - totals["to_pay"]) <= Fraction(invoices, 200)


def test_a_change_that_alters_no_price_alters_no_amount(seed):
    true, changed = at_once(seed), playing.at_once(with_idle_changes(life_of(seed), seed))
    assert not differences(changed.amounts, true.amounts)
    assert changed.totals == true.totals


@pytest.mark.parametrize("play", [at_once, as_a_story], ids=["at once", "as a story"])
def test_each_metered_kwh_is_billed_once(seed, play):
    life, books = life_of(seed), play(seed)
    for point in life.points:
        billed_days = [day for period in books.periods[point.code] for day in days_of(*period)]
        assert billed_days == [day for day in life.days if point.contract_on(day)]
        assert abs(Fraction(books.kwh[point.code]) - metered(point)) <= leeway(life, point, books)


def test_a_point_is_held_where_its_registers_change_without_a_reading(seed):
    """Shared by days, part of what they counted would fall on days that other registers bill."""
    life = next(each for each in map(generate, count(100 * seed)) if any(map(_needed_reading, each.points)))
    unread = {point.code: day for point in life.points if (day := _needed_reading(point))}
    for point in life.points:
        for meter in point.meters:
            meter.visits = [visit for visit in meter.visits if visit.day != unread.get(point.code)]
    assert unread.keys() <= playing.held_points(life)


def _needed_reading(point):
    """Hours may need no register, and a reading of a new contract's first day may stand in."""
    days = (day for day in point.rezoned if point.contract_on(day) and point.contract_on(day).end > day)
    return None if point.hours else next(days, None)


def metered(point):
    """From the real readings alone. An empty point is read on both sides of its empty days."""
    total = 0
    for meter in point.meters:
        for before, after in pairwise(visit for visit in meter.visits if not visit.is_estimate):
            zones = [name for name in after.states if ":" not in name and name != "capacity_kwh"]
            shown = sum(after.states[zone] - before.states[zone] for zone in zones) * meter.multiplier
            total += Fraction(shown * 100, 100 + after.error_percent) if point.contract_on(after.day) else 0
    return total


def leeway(life, point, books):
    """None for plain registers. A corrected error is rounded; so are hours, which also run ahead of a meter's steps."""
    zones = max(
        len(library.zones_of(life.tariff, point.terms_on(first)["group"]))
        for first in life.days
        if point.contract_on(first)
    )
    visits = [(meter, visit) for meter in point.meters for visit in meter.visits]
    if point.hours:
        return zones * (sum(meter.multiplier for meter, _ in visits) + len(books.periods[point.code]) + 2)
    return Fraction(zones * sum(bool(visit.error_percent) for _, visit in visits), 2)


def test_periods_end_with_their_months_or_on_the_nearest_reading(seed):
    life = life_of(seed)
    assert at_once(seed).periods == {point.code: list(periods(point)) for point in life.points}


def test_the_usual_seeds_hold_every_kind_of_event():
    found = [events(life_of(seed), seed, as_a_story(seed)) for seed in USUAL_SEEDS]
    assert not [name for name in found[0] if not any(each[name] for each in found)]
