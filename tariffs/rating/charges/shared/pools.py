"""Which of a customer's periods are settled together, and which of them carries the charge.

A period is paid for by one that covers the month in which it ends: the longest, so that a two-monthly point pays for
both months of a monthly one. Every period that covers a month works this out alike, so each is paid for exactly once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from common.period import Period
from tariffs.rating.bill import Bill
from tariffs.rating.segments import Segment

HALF_A_MONTH = timedelta(days=15)


@dataclass(frozen=True, eq=False)
class Member:
    bill: Bill
    segments: Sequence[Segment]  # Its days that are settled jointly.

    @property
    def period(self) -> Period:
        return self.bill.supply.period

    @cached_property
    def months(self) -> range:
        """The months that it counts for. From reading to reading, 28 February to 3 April counts for March."""
        first = self.period.first
        last = self.period.last
        joint = self.bill.supply.joint
        if joint and joint.is_by_readings:
            middle = first + (last - first) // 2
            first = min(first + HALF_A_MONTH, middle)
            last = max(last - HALF_A_MONTH, middle)
        return range(_month_number(first), _month_number(last) + 1)


def _month_number(day: date) -> int:
    return day.year * 12 + day.month


def payer_of(member: Member, members: Sequence[Member]) -> Member:
    """Of the periods with the same months, the one that ends last pays; and of those, the first point's."""
    covering = [each for each in members if member.months[-1] in each.months]
    leader = max(covering, key=lambda each: (len(each.months), -each.bill.supply.rank, each.period.last))
    alike = [each for each in covering if each.months == leader.months]
    return max(alike, key=lambda each: (each.period.last, -each.bill.supply.rank))


def pool_of(payer: Member, members: Sequence[Member]) -> list[Member]:
    return [each for each in members if payer_of(each, members) is payer]


def stands_alone(member: Member, members: Sequence[Member]) -> bool:
    return pool_of(member, members) == [member]
