"""A prosumer's deposit or store, kept by the month of export and used oldest first."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import groupby

from decisions.core.period import Period, month_end
from decisions.core.validation import Day, Quantity, Strict
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.vocabulary import Zone


class Lot(Strict):
    month: Day
    zone: Zone | None = None  # A store's; a deposit has none.
    left: Quantity  # In złoty for a deposit, in kWh for a store.
    refundable: Quantity = ZERO  # The most that is paid out when a deposit expires.

    def last_day(self, months: int) -> date:
        return month_end(self.month, months)


def total(lots: Sequence[Lot]) -> Decimal:
    return sum((lot.left for lot in lots), ZERO)


def one_a_month(deposits: Sequence[Lot]) -> list[Lot]:
    """The refund's cap is a whole month's. They come in order."""
    runs = [list(run) for _, run in groupby(deposits, lambda lot: lot.month)]
    return [Lot(month=run[0].month, left=total(run), refundable=sum((e.refundable for e in run), ZERO)) for run in runs]


def draw(lots: Sequence[Lot], wanted: Decimal, period: Period, months: int, places: int) -> list[Lot]:
    """What is left. A lot that expires inside the period covers no more than the share of the days that it lasts."""
    after, drawn = [], ZERO
    for lot in sorted(lots, key=lambda lot: lot.month):
        days = min(max((lot.last_day(months) - period.first).days + 1, 0), period.days)
        taken = min(lot.left, max(rounded(Fraction(wanted) * days / period.days, places) - drawn, ZERO))
        drawn += taken
        after.append(lot.model_copy(update={"left": lot.left - taken}))
    return after


def split_expired(lots: Sequence[Lot], period: Period, months: int) -> tuple[list[Lot], list[Lot]]:
    """Those that go on after the period, and those that end with it or before."""
    live = [lot for lot in lots if lot.left]
    return [lot for lot in live if lot.last_day(months) > period.last], [
        lot for lot in live if lot.last_day(months) <= period.last
    ]
