"""Estimates of what a meter did not record. Each says what it rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from billing.accounts.models import DeliveryPoint
from billing.metering import day_store, days
from billing.metering.days import ESTIMATE, Day
from billing.metering.meters import Difference, Meters
from billing.metering.models import IntervalDay, Reading
from billing.metering.past_use import PastUse
from billing.metering.registers import LABELS
from common import warsaw
from common.messages import Message, Refusal
from common.period import DAY, Period, months_later
from tariffs.rating.arithmetic import rounded
from tariffs.rating.quantities.usage import MISSING, Series
from tariffs.rating.vocabulary import Zone

LIKE_DAYS = 4
LIKE_DAYS_WITHIN = timedelta(days=62)
SHORT_GAP_DAYS = 7


@dataclass(frozen=True)
class State:
    register: str
    value: Decimal
    basis: Message


def _year_before(period: Period) -> Period:
    return Period(months_later(period.first, -12), months_later(period.last, -12))


class RegisterEstimator:
    """Estimates states of one day from the states before it. Whatever is stored for those registers is ignored."""

    def __init__(self, point: DeliveryPoint, day: date, registers: Sequence[str], zones: Sequence[str]) -> None:
        self.day = day
        self.registers = registers
        self.zones = zones
        self.meters = Meters(point.meters.all())
        self.all = list(point.readings.order_by("date", "is_initial"))
        self.trusted = [
            each for each in self.all if each.date != day or each.register not in registers or each.is_initial
        ]
        self.past = PastUse(self.trusted, self.meters)
        self.meter = self.meters.on(day)

    def _own(self, register: str) -> list[Reading]:
        return [
            each
            for each in self.trusted
            if each.register == register and self.meters.on(each.date, each.is_initial) is self.meter
        ]

    def opening(self, register: str) -> Reading | None:
        return next((each for each in reversed(self._own(register)) if each.date < self.day), None)

    def _used(self, register: str, readings: Sequence[Reading]) -> Decimal | None:
        opening = self.opening(register)
        wanted = (self.day, register, False)
        closing = next((each for each in readings if (each.date, each.register, each.is_initial) == wanted), None)
        quantity = Difference(opening, closing, self.meter).quantity if opening and closing else None
        return quantity if quantity is not None and quantity >= 0 else None

    def states(self) -> Iterator[State]:
        for register in self.registers:
            later = next((each for each in self._own(register) if each.date > self.day), None)
            if opening := self.opening(register):
                kwh, basis = self._use(register, opening, later)
                value = opening.value + rounded(kwh / self.meter.multiplier, 0 if self.meter.multiplier == 1 else 3)
            elif later and self.past.after(register, self.day):
                basis = Message("estimated from the next period's daily average")
                next_span, next_kwh = self.past.after(register, self.day)[0]
                kwh = next_kwh / next_span.days * (later.date - self.day).days
                value = max(later.value - rounded(kwh / self.meter.multiplier), Decimal())
            else:
                raise self._too_little(register)
            yield State(register, value % 10**self.meter.digits if self.meter.digits else value, basis)

    @staticmethod
    def _too_little(register: str) -> Refusal:
        return Refusal(
            "There are too few readings (%(register)s) to estimate from. Enter the state.", register=LABELS[register]
        )

    def _use(self, register: str, opening: Reading, later: Reading | None) -> tuple[Decimal, Message]:
        """Return the kWh estimated since the opening reading, and what the estimate rests on."""
        period = Period(opening.date + DAY, self.day)
        split = self._in_proportion(register, period) if register in self.zones else None
        if split:
            return split
        if later and later.kind != Reading.Kind.ESTIMATED:
            whole = Difference(opening, later, self.meter).quantity
            is_stuck = any(
                each.date == self.day and each.register == register and each.value == opening.value for each in self.all
            )
            if whole > 0 and not is_stuck:
                basis = Message(
                    "estimated by days, between the readings of %(first)s and %(last)s",
                    first=opening.date,
                    last=later.date,
                )
                return whole * period.days / (later.date - opening.date).days, basis
        if before := self.past.before(register, period.first):
            previous, kwh = before[-1]
            then = self.past.daily(register, _year_before(previous))
            now = self.past.daily(register, _year_before(period))
            if then and now:
                basis = Message(
                    "estimated from the previous period's daily average, times %(factor)s for the season",
                    factor=rounded(now / then, 2),
                )
                return kwh / previous.days * period.days * rounded(now / then, 2), basis
            return kwh / previous.days * period.days, Message("estimated from the previous period's daily average")
        if after := self.past.after(register, self.day):
            next_span, kwh = after[0]
            return kwh / next_span.days * period.days, Message("estimated from the next period's daily average")
        raise self._too_little(register)

    def _in_proportion(self, register: str, period: Period) -> tuple[Decimal, Message] | None:
        """Estimate a failed zone register from the total or the other zones, in a neighbouring span's proportions."""
        used = {zone: self._used(zone, self.trusted) for zone in self.zones}
        read = {zone: kwh for zone, kwh in used.items() if kwh is not None}
        total = self._used(Zone.ALL_DAY, self.trusted) if len(self.zones) > 1 else None
        neighbours = [
            (self.past.before(register, period.first)[-1:], Message("split in the previous period's proportions")),
            (self.past.after(register, self.day)[:1], Message("split in the next period's proportions")),
        ]
        for spans, basis in neighbours:
            if not spans:
                continue
            span, _kwh = spans[0]
            daily = {zone: self.past.daily(zone, span) or Decimal() for zone in self.zones}
            working = sum(daily[zone] for zone in self.zones if zone in read)
            failed = sum(daily[zone] for zone in self.zones if zone not in read)
            if total is not None and failed:
                return max(total - sum(read.values()), Decimal()) * daily[register] / failed, basis
            if working:
                return sum(read.values(), Decimal()) * daily[register] / working, basis
        return None


def fill_gaps(
    point: DeliveryPoint, period: Period, with_zeros: bool = False, redo: Sequence[date] = ()
) -> list[day_store.Merged]:
    """Return the days with their gaps filled, without storing them. The days in `redo` are estimated whole."""
    around = (period.first - LIKE_DAYS_WITHIN, period.last + LIKE_DAYS_WITHIN)
    rows = {row.date: row for row in point.interval_days.filter(date__range=around)}
    data = {day: row.data for day, row in rows.items()}
    inside = [each for day, each in data.items() if day in period]
    if not inside:
        raise Refusal("The period has no interval data at all. Import it, or enter the registers' readings.")
    names = [name for name in days.SERIES if name == "kwh" or any(name in each.series for each in inside)]
    real = {day: each for day, each in data.items() if not rows[day].estimated and day not in redo}
    lacking = [day for day in period if day in redo or day not in data or not all(map(data[day].is_whole, names))]
    merged = []
    for day in lacking:
        minutes = data[day].minutes if day in data else min(each.minutes for each in inside)
        factor = _season(point, day, period) if _gap_length(day, lacking) > SHORT_GAP_DAYS and not with_zeros else 1.0
        series = {}
        for name in names:
            guess = np.zeros(days.slots(day, minutes)) if with_zeros else _like_days(real, day, minutes, name) * factor
            stored = data[day].series.get(name) if day in data and day not in redo else None
            guess = np.rint(guess / 1000).astype(np.int64) * 1000  # To a watt-hour.
            series[name] = guess if stored is None else np.where(stored == MISSING, guess, MISSING)
        merged.append(day_store.merge(point, day, Day(minutes, series), rows.get(day), ESTIMATE))
    return merged


def _gap_length(day: date, lacking: Sequence[date]) -> int:
    first = last = day
    while first - DAY in lacking:
        first -= DAY
    while last + DAY in lacking:
        last += DAY
    return Period(first, last).days


def _season(point: DeliveryPoint, day: date, period: Period) -> float:
    """Return the ratio of this week's use to that of the weeks around it, a year before. Return 1 if it is unknown."""
    week = _year_before(Period(day - DAY * 3, day + DAY * 3))
    around = _year_before(Period(period.first - DAY * 28, period.last))
    whole = IntervalDay.objects.filter(
        point=point, missing=0, estimated=0, date__range=(around.first, around.last + DAY * 3)
    )
    totals = dict(whole.values_list("date", "total_kwh"))
    own = [float(kwh) for each, kwh in totals.items() if each in week]
    others = [float(kwh) for each, kwh in totals.items() if each not in week]
    if len(own) == week.days and len(others) > week.days and any(others):
        return float(np.mean(own) / np.mean(others))
    return 1.0


def _like_days(real: dict[date, Day], day: date, minutes: int, name: str) -> np.ndarray:
    """Return the mean of the nearest whole days of the same kind: working days, or days off."""
    whole = [
        other
        for other, each in real.items()
        if each.minutes == minutes and each.is_whole(name) and days.slots(other, 60) == 24
    ]
    alike = [other for other in whole if warsaw.is_working_day(other) == warsaw.is_working_day(day)] or whole
    if not alike:
        raise Refusal("No whole day near %(day)s can stand for it. Import the data, or enter readings.", day=day)
    nearest = sorted(alike, key=lambda other: (abs(other - day), other))[:LIKE_DAYS]
    profile: np.ndarray = np.mean([real[other].series[name] for other in nearest], axis=0)
    return profile if minutes == days.DAILY else profile[_clock_places(day, minutes)]


def _clock_places(day: date, minutes: int) -> Series:
    """Return the index that each of the day's intervals would have in a day of 24 hours."""
    starts = map(warsaw.quarter_start, warsaw.quarters(Period(day, day))[:: minutes // 15])
    return np.array([(start.hour * 60 + start.minute) // minutes for start in starts])
