"""A register's use over time: spans from one real reading to the next."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from billing.metering.meters import Difference, Meters, MeterState
from billing.metering.models import Meter
from billing.metering.timeline.errors import NO_ERRORS, MeterErrors, without_error
from common.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, rounded, trimmed

DERIVED = "derived"  # The kind of a state that nobody read or estimated.


class Level(NamedTuple):
    """How much had been used since a span's opening, at the end of a day."""

    day: date
    kwh: Decimal
    state: MeterState


@dataclass(frozen=True, eq=False)
class Span:
    """The days between two real readings of one meter. Only a meter's first and last span may end on an estimate."""

    days: Period
    opening: MeterState
    closing: MeterState
    meter: Meter
    estimates: Sequence[MeterState] = ()  # Those between the two.
    error_percent: Decimal = ZERO  # The meter's, over these days.
    counts_from: date | None = None  # If the register is known to have stood still until that day.

    @cached_property
    def kwh(self) -> Decimal:
        """What was used, with a known error of the meter taken out. It is below zero where the state goes down."""
        return self._used_by(self.closing)

    def _used_by(self, state: MeterState) -> Decimal:
        shown = Difference(self.opening, state, self.meter).quantity
        return rounded(without_error(shown, self.error_percent)) if self.error_percent and shown > 0 else shown

    @cached_property
    def _levels(self) -> list[Level]:
        """An estimate stands unless it is below the state before it, or above the next real one."""
        levels = [Level((self.counts_from or self.days.first) - DAY, ZERO, self.opening)]
        for estimate in self.estimates:
            kwh = self._used_by(estimate)
            if levels[-1].kwh <= kwh <= self.kwh and estimate.date > levels[0].day:
                levels.append(Level(estimate.date, kwh, estimate))
        return [*levels, Level(self.days.last, self.kwh, self.closing)]

    def has_state_on(self, day: date) -> bool:
        return day <= self._levels[0].day or any(level.day == day for level in self._levels)

    @property
    def estimated_levels(self) -> list[Level]:
        return self._levels[1:-1]

    def used(self, days: Period) -> Decimal:
        return self.used_until(days.last) - self.used_until(days.first - DAY)

    def used_until(self, day: date) -> Decimal:
        """Read 70 kWh apart on 27 January and 3 February, a meter had counted 40 of them when January ended."""
        if day < (self.counts_from or self.days.first):
            return ZERO
        if day >= self.days.last:
            return self.kwh
        before, after = self.levels_around(day)
        if before.day == day:
            return before.kwh
        start = self.opening.value * self.meter.multiplier
        share = Fraction((day - before.day).days, (after.day - before.day).days)
        state = rounded(Fraction(start + before.kwh) + Fraction(after.kwh - before.kwh) * share)
        standing = max(level.kwh for level in self._levels if level.day <= day)
        return min(max(state - start, standing), after.kwh)

    def levels_around(self, day: date) -> tuple[Level, Level]:
        """Return the two states between which that day's lies by days.

        They are the real readings. But days before an estimate that stands keep the share that it gave them.
        """
        levels = self._levels
        place = bisect_left(levels, day, key=lambda level: level.day)
        if levels[place].day == day or not place:
            level = levels[place]._replace(day=day)
            return level, level
        if levels[place].state.is_estimate:
            return levels[place - 1], levels[place]
        return levels[0], levels[-1]

    def state_on(self, day: date) -> MeterState:
        """Return the state at the end of that day: as read or estimated, or else derived."""
        before, _ = self.levels_around(day)
        if before.day == day:
            return before.state
        shown = self.used_until(day) * (100 + self.error_percent) / 100
        value = self.opening.value + rounded(shown / self.meter.multiplier, 3)
        if self.meter.digits:
            value %= 10**self.meter.digits
        return MeterState(self.opening.point_id, day, self.opening.register, trimmed(value), DERIVED)


class Register:
    """All that is known of one register at a point, through all of its meters."""

    def __init__(
        self,
        name: str,
        states: Sequence[MeterState],
        meters: Meters,
        read_at_start: Collection[date] = (),
        errors: MeterErrors = NO_ERRORS,
        counts_from: date | None = None,
        taken_over_on: Collection[date] = (),
    ) -> None:
        """`states` are in order. Those of the days in `read_at_start` hold at that day's start, not its end.

        A span that holds the day `counts_from` has all of its use from that day on. An earlier system billed up to the
        states of the days in `taken_over_on`.
        """
        self.name = name
        self.states = states
        self._meters = meters
        self._read_at_start = read_at_start
        self._errors = errors
        self._counts_from = counts_from
        self._taken_over_on = taken_over_on
        self.spans: list[Span] = []
        for _, own in groupby(states, lambda state: id(meters.on(state.date, state.is_initial))):
            of_meter = list(own)
            meter = meters.on(of_meter[0].date, of_meter[0].is_initial)
            last = len(of_meter) - 1
            ends = [place for place, state in enumerate(of_meter) if place in (0, last) or not state.is_estimate]
            for opening, closing in pairwise(ends):
                self.spans += self._spans(of_meter[opening : closing + 1], meter)

    def day_of(self, state: MeterState) -> date:
        """Return the day at whose end the state held."""
        return state.date - DAY if state.date in self._read_at_start else state.date

    def _spans(self, states: Sequence[MeterState], meter: Meter) -> Iterator[Span]:
        opening, *estimates, closing = states
        first = self.day_of(opening) + DAY
        last = self.day_of(closing)
        if first > last:
            return
        inside = [each for each in estimates if first <= each.date < last]
        days = Period(first, last)
        counts_from = self._counts_from if self._counts_from and first < self._counts_from <= last else None
        span = Span(days, opening, closing, meter, inside, self._errors.mean_percent(self.name, days), counts_from)
        billed_elsewhere = [each for each in inside if each.date in self._taken_over_on]
        if dropped := [each for each in billed_elsewhere if not span.has_state_on(each.date)]:
            # Its invoice cannot be corrected here, so this estimate cannot give way.
            place = states.index(dropped[0])
            yield from self._spans(states[: place + 1], meter)
            yield from self._spans(states[place:], meter)
        elif estimates and span.kwh < 0:
            # A state that goes down says nothing against the estimates before it.
            yield from self._spans(states[:-1], meter)
            yield from self._spans(states[-2:], meter)
        else:
            yield span

    def overlapping(self, days: Period) -> list[Span]:
        start = bisect_left(self.spans, days.first, key=lambda span: span.days.last)
        stop = bisect_left(self.spans, days.last + DAY, key=lambda span: span.days.first)
        return self.spans[start:stop]

    def unread(self, days: Period) -> list[Period]:
        """Return those of the days that lie between no two states of one meter."""
        spans = self.overlapping(days)
        if len(spans) == 1 and spans[0].days.first <= days.first and days.last <= spans[0].days.last:
            return []
        return days.without(span.days for span in spans)

    def states_of_meter(self, day: date) -> list[MeterState]:
        """Return its states on the meter that served that day."""
        meter = self._meters.on(day)
        return [state for state in self.states if self._meters.on(state.date, state.is_initial) is meter]

    def is_on(self, meter: Meter) -> bool:
        return any(self._meters.on(state.date, state.is_initial) is meter for state in self.states)

    def is_in_use(self, days: Period) -> bool:
        """Say whether it was read on these days, on the day before, or on both sides of them."""
        is_read = any(days.first - DAY <= self.day_of(state) <= days.last for state in self.states)
        return is_read or bool(self.overlapping(days))
