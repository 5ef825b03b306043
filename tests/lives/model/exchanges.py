"""What a new meter counted on the day of its fitting, as far as the hours and one register tell."""

from dataclasses import dataclass
from fractions import Fraction

from tests.lives.days import DAY


@dataclass
class Span:
    """One register between two real readings."""

    days: list
    total: Fraction
    step: int
    hours: dict  # By day, the kWh of each hour that the register counts, or None in a gap.
    gained: Fraction = Fraction(0)
    given_up: Fraction = Fraction(0)

    @property
    def is_whole(self):
        return not any(None in hours for hours in self.hours.values())

    @property
    def rest(self):
        return self.total - sum(kwh for hours in self.hours.values() for kwh in hours if kwh)


def settle(point, pairs):
    """Each pair is an old meter's last span and the new one's first, in order."""
    for place, (old, new) in enumerate(pairs):
        old.gained = new.given_up = _moved(point, pairs[place:], old.rest - old.given_up, old.is_whole)


def _moved(point, pairs, old_rest, is_old_whole):
    (old, new), *later = pairs
    if not point.hours.keys() & {*old.days, *new.days}:
        return 0
    day = old.days[-1]
    new_rest = new.rest + (_moved(point, later, 0, False) if later and later[0][0] is new else 0)
    known = sum(kwh for kwh in old.hours[day] if kwh)
    shortfall = min(-old_rest, known) if -old_rest >= old.step else 0
    if is_old_whole:
        moved = shortfall
    elif new.is_whole:
        moved = new_rest if new_rest >= new.step else 0
    else:
        hours_begin = day - DAY not in point.hours and not point.hours.get(day, [None])[0]
        moved = min(max(known if hours_begin else 0, shortfall), max(new_rest, 0))
    return moved if None in old.hours[day] else min(moved, known)
