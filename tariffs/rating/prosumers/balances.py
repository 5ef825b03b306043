"""A prosumer's deposit or store is kept by the month of export, and used oldest first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TypeVar

from common.messages import Message, Refusal
from common.period import Period, month_end
from common.validation import Day, Quantity, Strict
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.rules import Rule
from tariffs.rating.segments import Segment, days_of
from tariffs.rating.vocabulary import Service, Zone

SomeRule = TypeVar("SomeRule", bound=Rule)


class ExportBalance(Strict):
    """What is left of one month's export."""

    month: Day
    zone: Zone | None = None  # A store's; a deposit has none.
    left: Quantity  # In złoty for a deposit, in kWh for a store.
    refundable: Quantity = ZERO  # The most that is paid out when a deposit expires.

    def last_day(self, months: int) -> date:
        return month_end(self.month, months)

    def serves(self, days: Period, months: int) -> bool:
        """Say whether it may be used on these days of one month: in its own month, and in so many after it."""
        return self.month <= month_end(days.first) and days.first <= self.last_day(months)

    def less(self, used: Decimal) -> "ExportBalance":
        return self.model_copy(update={"left": self.left - used})


Entered = Mapping[date, Sequence[ExportBalance]]


def total_left(balances: Iterable[ExportBalance]) -> Decimal:
    return sum((balance.left for balance in balances), ZERO)


def by_month(balances: Iterable[ExportBalance]) -> list[ExportBalance]:
    """Return one balance for each month and zone, oldest first. A refund's cap is a whole month's."""
    merged: dict[tuple[date, Zone | None], ExportBalance] = {}
    for balance in sorted(balances, key=lambda each: each.month):
        key = (balance.month.replace(day=1), balance.zone)
        known = merged.get(key)
        if known:
            sums = {"left": known.left + balance.left, "refundable": known.refundable + balance.refundable}
            balance = known.model_copy(update=sums)
        merged[key] = balance
    return list(merged.values())


def settlement_steps(segments: Sequence[Segment], entered: Entered) -> Iterator[tuple[Period, list[Segment]]]:
    """Yield each month of the period with its segments. A month is cut where staff entered a balance."""
    period = days_of(segments)
    for days in period.cut_before([*(month.first for month in period.by_month()), *entered]):
        yield days, [segment for segment in segments if segment.period.first in days]


def find_rule(segment: Segment, kind: type[SomeRule]) -> SomeRule | None:
    return (segment.offers.get(Service.SALE) or segment.main_offer).rule(kind)


def required_rule(segment: Segment, kind: type[SomeRule]) -> SomeRule:
    rule = find_rule(segment, kind)
    if not rule:
        raise Refusal("The tariff has no rule for this: %(rule)s.", rule=Message(kind.title))
    return rule


def replaced_note(day: date) -> Message:
    return Message("From %(day)s, an opening balance that was entered for that day takes its place.", day=day)
