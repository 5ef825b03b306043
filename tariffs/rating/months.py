"""How many months some days of a billing period are charged for."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from common.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, rounded

FINE_PLACES = 3


@lru_cache(maxsize=1024)
def months_charged(charged_days: tuple[Period, ...], start: date, places: int) -> Decimal:
    """Return how many months these days are charged for, in a billing period that begins on `start`.

    With coarse rounding, a running total from `start` is rounded. Otherwise two halves would each count as a month.
    """
    if places >= FINE_PLACES:
        return rounded(sum((each.months for each in charged_days), Fraction()), places)

    def until(day: date) -> Decimal:
        return rounded(Period(start, day).months, places) if day >= start else ZERO

    return sum((until(each.last) - until(each.first - DAY) for each in charged_days), ZERO)
