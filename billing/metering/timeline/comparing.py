"""Sets a register's spans against the intervals of their days, under the terms that held on each day."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from billing.metering.timeline import counting, exchanges
from billing.metering.timeline.counting import Registers
from billing.metering.timeline.gaps import Gaps
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.samples import Mask, Samples
from billing.metering.timeline.spans import Span
from common import warsaw
from common.period import DAY, Period
from tariffs.rating.quantities.usage import MISSING, Hours, Quantity, cut_series
from tariffs.rating.quantities.zoning import zone_indexes
from tariffs.rating.schedules import ZONES
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Zone


@dataclass(frozen=True)
class Question:
    quantity: Quantity
    segment: Segment  # Its zones and its settlement say how intervals are counted.
    hours: Hours | None


@dataclass(frozen=True)
class Asked:
    """One span of the register that counts a zone."""

    question: Question
    zone: Zone
    span: Span


def _needs_hours(segment: Segment) -> bool:
    return bool(segment.terms.settlement) or any(len(offer.zones) > 1 for offer in segment.offers.values())


class Comparison:
    def __init__(self, timeline: Timeline, supply: Supply) -> None:
        self.timeline = timeline
        self.supply = supply

    def samples(self, question: Question, days: Period) -> Samples | None:
        if not (self.timeline.records.recorded and self.timeline.records.days_in(days)):
            return None
        segments = self._segments(question, days)
        netted_days = Period.merged(each.period for each in segments if each.terms.settlement)
        daily_days = Period.merged(each.period for each in segments if not (question.hours or _needs_hours(each)))
        return self.timeline.samples(question.quantity, days, netted_days, daily_days)

    def unread_change(self, asked: Asked, registers: Registers) -> date | None:
        """Return the day on which the span needs a state before it can be shared, if there is one."""
        quantity = asked.question.quantity
        days = asked.span.days
        if not counting.has_rivals(self.timeline, quantity, registers, days):
            return None
        segments = self._segments(asked.question, days)
        return counting.unread_change(self.timeline, quantity, asked.zone, asked.span, segments)

    def gaps(self, asked: Asked) -> Gaps | None:
        """Return None where intervals say nothing about the span."""
        if not self.timeline.records.recorded:
            return None
        gained = self._gained(asked)
        given_up = self._given_up(asked)
        if not (gained or given_up or self.samples(asked.question, asked.span.days)):
            return None
        return self._compared(asked, gained, given_up)

    def _compared(self, asked: Asked, gained: int, given_up: int) -> Gaps:
        span = asked.span
        samples = self.samples(asked.question, span.days) or Samples.blank(span.days)
        counted = self._hours_counted(asked, span.days)
        if span.counts_from:
            idle = Period(span.days.first, span.counts_from - DAY)
            cut_series(counted, span.days, idle)[cut_series(samples.values, span.days, idle) == MISSING] = False
        return Gaps(span, samples, counted, gained, given_up)

    def _segments(self, question: Question, days: Period) -> list[Segment]:
        """Cover the days with the terms that held on each, since a span may reach into another group or contract."""
        asking = question.segment
        if days.first in asking.period and days.last in asking.period:
            return [asking.during(days)]
        found = list(self.supply.at_point(days)) if self.supply.at_point else []
        return found + [asking.during(each) for each in days.without(segment.period for segment in found)]

    def _hours_counted(self, asked: Asked, days: Period) -> Mask:
        question = asked.question
        mask = np.ones(len(warsaw.quarters(days)), bool)
        for segment in self._segments(question, days) if asked.zone is not Zone.ALL_DAY else ():
            ruling = segment if asked.zone in segment.main_offer.zones else question.segment
            zones = zone_indexes(ruling.main_offer, ruling.terms, segment.period)
            if zones is not None:
                cut_series(mask, days, segment.period)[:] = zones == ZONES.index(asked.zone)
        return mask & question.hours(days) if question.hours else mask

    def _gained(self, asked: Asked, looks_ahead: bool = False) -> int:
        span = asked.span
        return self._moved(asked, span.days.last, looks_ahead) if self.timeline.ends_at_exchange(span) else 0

    def _given_up(self, asked: Asked) -> int:
        opening = asked.span.opening
        is_fitted = opening.is_initial and opening.date < asked.span.days.first
        return self._moved(asked, opening.date) if is_fitted else 0

    def _moved(self, asked: Asked, day: date, looks_ahead: bool = False) -> int:
        """Return the span's part of what the new meter counted on that day.

        Exchanges with no reading between them are settled in order. The earlier one `looks_ahead` to learn what the
        meters after it show, and there the meter between the two has no say.
        """
        old, new = self._sides(asked, day)
        if not any(self.samples(each.question, each.span.days) for each in (*old, *new)):
            return 0
        if looks_ahead:
            old_tallies = [replace(self._tally(each, day), rest=0, is_whole=False) for each in old]
        else:
            old_tallies = [self._tally(each, day, given_up=self._given_up(each)) for each in old]
        new_tallies = [self._tally(each, day, gained=self._gained(each, looks_ahead=True)) for each in new]
        one_day = Period(day, day)
        samples = self.samples(asked.question, one_day) or Samples.blank(one_day)
        values = np.where(samples.unsure(with_estimates=True), MISSING, samples.values)
        is_first_day = not self.samples(asked.question, Period(day - DAY, day - DAY))
        return exchanges.moved(old_tallies, new_tallies, values, is_first_day).get(asked.span, 0)

    def _tally(self, asked: Asked, day: date, gained: int = 0, given_up: int = 0) -> exchanges.Tally:
        gaps = self._compared(asked, gained, given_up)
        is_whole = not (gaps.unsure.any() or asked.span.closing.is_estimate)
        return exchanges.Tally(asked.span, gaps.rest, gaps.step, is_whole, self._hours_counted(asked, Period(day, day)))

    def _sides(self, asked: Asked, day: date) -> tuple[list[Asked], list[Asked]]:
        """Return the old meter's last spans and the new one's first: of this register, or of all where zones change."""
        question = asked.question
        days = (Period(day, day), Period(day + DAY, day + DAY))
        questions = [replace(question, segment=self._segments(question, each)[0]) for each in days]
        old, new = (counting.runs_of(self.timeline, each.quantity, each.segment)[0].registers for each in questions)
        is_alike = old.keys() == new.keys() and len({each.segment.terms.group for each in questions}) == 1
        if is_alike or asked.zone not in (old if asked.span.days.last == day else new):
            old = new = {asked.zone: self.timeline.register(asked.span.closing.register)}
            questions = [question, question]
        return _spans_on(questions[0], old, days[0]), _spans_on(questions[1], new, days[1])


def _spans_on(question: Question, registers: Registers, day: Period) -> list[Asked]:
    spans = ((zone, span) for zone, register in registers.items() for span in register.overlapping(day))
    return [Asked(question, zone, span) for zone, span in spans if span.kwh >= 0]
