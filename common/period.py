"""Periods of whole days, and arithmetic on months."""

import calendar
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache

DAY = timedelta(days=1)
# Dates outside these are typing mistakes, and would overflow date arithmetic.
EARLIEST_DATE = date(1950, 1, 1)
LATEST_DATE = date(2199, 12, 31)


@lru_cache(maxsize=4096)
def month_end(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, calendar.monthrange(year, month + 1)[1])


def months_later(day: date, months: int) -> date:
    last = month_end(day, months)
    return last.replace(day=min(day.day, last.day))


@dataclass(frozen=True, order=True)
class Period:
    """From 00:00 on the first day to 24:00 on the last: both days are included."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise ValueError(f"A period cannot end ({self.last}) before it starts ({self.first}).")

    @classmethod
    def open_ended(cls, first: date, last: date | None) -> "Period":
        return cls(first, last or LATEST_DATE)

    @classmethod
    def merged(cls, periods: Iterable["Period"]) -> list["Period"]:
        """Return the same days in order, with periods that overlap or touch joined into one."""
        joined: list[Period] = []
        for period in sorted(periods):
            if joined and period.first <= joined[-1].last + DAY:
                joined[-1] = cls(joined[-1].first, max(joined[-1].last, period.last))
            else:
                joined.append(period)
        return joined

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __iter__(self) -> Iterator[date]:
        return (self.first + DAY * offset for offset in range(self.days))

    def __str__(self) -> str:
        return f"{self.first} – {self.last}"

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def months(self) -> Fraction:
        """Return the length in months. A calendar month counts as the share of its days that the period holds."""
        return _months(self)

    def a_year_earlier(self) -> "Period":
        """Return the same days of the year before. A period that ends with February does so there too."""
        first = months_later(self.first, -12)
        return Period(first, max(first, months_later(self.last + DAY, -12) - DAY))

    def by_month(self) -> Iterator["Period"]:
        first = self.first
        while first <= self.last:
            yield Period(first, min(month_end(first), self.last))
            first = month_end(first) + DAY

    def overlap(self, other: "Period") -> "Period | None":
        first = max(self.first, other.first)
        last = min(self.last, other.last)
        return Period(first, last) if first <= last else None

    def cut_before(self, days: Iterable[date]) -> list["Period"]:
        """Split the period so that each of these days, if it lies inside, starts a new one."""
        firsts = sorted({self.first, *(day for day in days if day in self)})
        lasts = [first - DAY for first in firsts[1:]] + [self.last]
        return [Period(first, last) for first, last in zip(firsts, lasts, strict=True)]

    def without(self, others: Iterable["Period"]) -> list["Period"]:
        """Return the periods that are left when the days of the others are taken out."""
        taken = [other for other in others if self.overlap(other)]
        pieces = self.cut_before(day for other in taken for day in (other.first, other.last + DAY))
        return [piece for piece in pieces if not any(piece.first in other for other in taken)]


@lru_cache(maxsize=1024)
def _months(period: Period) -> Fraction:
    return sum((Fraction(part.days, month_end(part.first).day) for part in period.by_month()), Fraction())
