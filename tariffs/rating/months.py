"""How many months some days of a billing period are charged for."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from common.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, rounded

FINE_PLACES = 3


@lru_cache(maxsize=1024)
def months_charged(pieces: tuple[Period, ...], start: date, places: int) -> Decimal:
    """Coarse rounding takes a running total from the period's start, or two halves would each count as a month."""
    if places >= FINE_PLACES:
        return rounded(sum((each.months for each in pieces), Fraction()), places)

    def until(day: date) -> Decimal:
        return rounded(Period(start, day).months, places) if day >= start else ZERO

    return sum((until(each.last) - until(each.first - DAY) for each in pieces), ZERO)
