"""Names what happens in a life, to prove that the usual seeds leave nothing out."""

from itertools import pairwise

from tests.lives.days import DAY, month_end
from tests.lives.generator import FIRMS, HOMES, SPOMASZ
from tests.lives.story import Story


def events(life, seed, books):
    """Each name, with whether it happens. `books` are those of the life told as a story."""
    return _of_contracts(life) | _of_meters(life) | _of_story(life, seed) | _of_invoices(books)


def _of_contracts(life):
    moves = [pair for point in life.points for pair in pairwise(point.contracts)]
    changed = {name for each in life.contracts for day in list(each.terms)[1:] for name in each.terms[day]}
    settlements = {terms.get("settlement") for each in life.contracts for terms in each.terms.values()}
    return {
        **{name: life.tariff == name for name in (HOMES, FIRMS, SPOMASZ)},
        **{
            f"new {name}": name in changed
            for name in ("power_kw", "group", "reactive", "settlement", "installation_kw")
        },
        **{name: name in settlements for name in ("net_billing", "net_billing_hourly", "net_metering")},
        **{name: any(flags[name] for flags in life.joint.values()) for name in ("joint_invoice", "joint_reactive")},
        "another tenant": any(one.customer != other.customer for one, other in moves),
        "renewal": any(one.customer == other.customer and one.end + DAY == other.start for one, other in moves),
        "empty days": any(one.end + DAY < other.start for one, other in moves),
        "by readings": any(each.by_readings for each in life.contracts),
    }


def _of_meters(life):
    meters = [meter for point in life.points for meter in point.meters]
    visits = [pair for meter in meters for pair in pairwise(meter.visits)]
    estimates = [(one.states, other.states) for one, other in visits if one.is_estimate]
    too_high = [any(one[name] > other[name] for name in one) for one, other in estimates]
    return {
        "exchange": len(meters) > len(life.points),
        "exchange by day, beside gaps": any(_is_exchanged_beside_gaps(life, point) for point in life.points),
        "other zones on one meter": any(point.rezoned for point in life.points),
        "from zones to other zones": any(_changes_zones(point, {"G12", "G12w"}, {"G13"}) for point in life.points),
        "zones added up": any(_has_zones_in_g11(point) for point in life.points),
        "prosumer's other zones": any(
            point.terms_on(day).get("settlement") for point in life.points for day in point.rezoned
        ),
        "error of a peak": any(visit.error_percent and visit.peak for _, visit in visits),
        "error of hours": any(point.hours and any(map(point.error_on, point.hours)) for point in life.points),
        "new multiplier": any(len({meter.multiplier for meter in point.meters}) > 1 for point in life.points),
        "reading inside a month": any(visit.day != month_end(visit.day) for _, visit in visits),
        "estimate that stands": not all(too_high),
        "estimate that gives way": any(too_high),
        "missing hours": any(None in hours for point in life.points for hours in point.hours.values()),
        "days without hours": any(0 < len(point.hours) < len(life.days) for point in life.points),
    }


def _is_exchanged_beside_gaps(life, point):
    has_gaps = any(None in point.hours.get(day, [None]) for day in life.days)
    return has_gaps and any(meter.fitted_at for meter in point.meters)


def _changes_zones(point, one, other):
    changes = [{point.terms_on(each).get("group") for each in (day, day + DAY)} for day in point.rezoned]
    return any(groups & one and groups & other for groups in changes)


def _has_zones_in_g11(point):
    visits = [visit for meter in point.meters for visit in meter.visits[1:]]
    return any("all_day" not in each.states and point.terms_on(each.day).get("group") == "G11" for each in visits)


def _of_story(life, seed):
    kinds = {step.kind for step in Story(life, seed).steps}
    names = ["wrong reading", "stray reading", "passing estimate", "meter error", "mended hours", "wrong terms"]
    names += ["wrong multiplier", "wrong price", "backdated version", "wrong version", "joint flags"]
    return {name: name in kinds for name in names} | {"reviews": seed % 2 == 1, "no reviews": seed % 2 == 0}


def _of_invoices(books):
    charges = {key[1] for key in books.amounts}
    return {
        **{f"{name} charged": name in charges for name in ("excess_power", "reactive", "excise", "deposit")},
        **{f"{name} issued": name in books.kinds for name in ("forecast", "amounts", "zero", "buyer")},
    }
