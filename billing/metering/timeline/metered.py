"""Answers one bill's questions from a point's timeline, and keeps the evidence that its invoice prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

import numpy as np

from billing.metering import registers as names
from billing.metering.days import DAILY
from billing.metering.timeline import faults
from billing.metering.timeline.evidence import Evidence
from billing.metering.timeline.gaps import Gaps
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.samples import Mask, Samples, Source
from billing.metering.timeline.spans import Register, Span
from common import warsaw
from common.messages import Refusal
from common.period import DAY, LATEST_DATE, Period
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.quantities.usage import (
    MISSING,
    Counted,
    Hours,
    Measurement,
    Peak,
    Quantity,
    Recorded,
    Series,
    Usage,
    check_whole,
    cut_series,
    from_series,
)
from tariffs.rating.quantities.zoning import zone_indexes
from tariffs.rating.schedules import ZONES
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Settlement, Zone

REACTIVE = (Quantity.INDUCTIVE, Quantity.CAPACITIVE)
Registers = dict[Zone, Register]


@dataclass(frozen=True)
class _Question:
    quantity: Quantity
    segment: Segment  # Its zones and its settlement say how intervals are counted.
    hours: Hours | None


def _needs_hours(segment: Segment) -> bool:
    return bool(segment.terms.settlement) or any(len(offer.zones) > 1 for offer in segment.offers.values())


class Metered(Usage):
    """Intervals serve the days that they cover. Registers serve other days, gaps, and other quantities."""

    def __init__(self, timeline: Timeline, supply: Supply) -> None:
        self.timeline = timeline
        self.supply = supply
        self.evidence = Evidence(timeline, supply.period)

    def of(self, quantity: Quantity, segment: Segment, hours: Hours | None = None) -> Sequence[Measurement]:
        question = _Question(quantity, segment, hours)
        self.evidence.note_question(segment.period)
        samples = self._samples(question, segment.period)
        if samples is None:
            return self._from_registers(question, segment.period)
        self.evidence.note_intervals(samples.rows)
        found: list[Measurement] = []
        for source, days in samples.by_source():
            if source is Source.REGISTERS:
                found += self._from_registers(question, days)
                continue
            values = self._without_gaps(question, samples, days)
            if source is Source.DAILY_TOTALS:
                found.append(Counted(days, {Zone.ALL_DAY: from_series(values.sum())}))
            else:
                found.append(Recorded(days, values, samples.is_hourly or bool(segment.terms.settlement)))
        return found

    def as_gap(self, quantity: Quantity, segment: Segment) -> Recorded | None:
        question = _Question(quantity, segment, None)
        days = segment.period
        values = np.full(len(warsaw.quarters(days)), MISSING, np.int64)
        unsure = np.ones(len(values), bool)
        self._mend(question, days, values, unsure, only_short_gaps=True)
        return None if unsure.any() else Recorded(days, values)

    def load(self, days: Period) -> Sequence[Recorded]:
        samples = self.timeline.samples(Quantity.METERED, days)
        if samples is None:
            return []
        values = samples.values if samples.is_measured else np.where(samples.unsure(True), 0, samples.values)
        return [Recorded(days, values, samples.is_hourly)]

    def peaks(self, days: Period) -> Sequence[Peak]:
        charged = [each for each in self.timeline.peaks if each.charged_on in days]
        self.evidence.note_peaks(charged)
        if self.timeline.awaits_peak(days.last):
            self.evidence.rely_on(LATEST_DATE)
        return [each.peak for each in charged]

    def has_export(self, days: Period) -> bool:
        samples = self.timeline.samples(Quantity.EXPORT, days, daily_days=[days])
        return samples is not None and bool(samples.values.max() > 0)

    def _samples(self, question: _Question, days: Period) -> Samples | None:
        if not (self.timeline.records.recorded and self.timeline.records.days_in(days)):
            return None
        segments = self._segments(question, days)
        netted_days = Period.merged(each.period for each in segments if each.terms.settlement)
        daily_days = Period.merged(each.period for each in segments if not (question.hours or _needs_hours(each)))
        return self.timeline.samples(question.quantity, days, netted_days, daily_days)

    def _segments(self, question: _Question, days: Period) -> list[Segment]:
        """Cover the days with the terms that held on each, since a span may reach into another group or contract."""
        asking = question.segment
        if days.first in asking.period and days.last in asking.period:
            return [asking.during(days)]
        found = list(self.supply.at_point(days)) if self.supply.at_point else []
        return found + [asking.during(each) for each in days.without(segment.period for segment in found)]

    def _hours_of_zone(self, question: _Question, zone: Zone, days: Period) -> Mask:
        mask = np.ones(len(warsaw.quarters(days)), bool)
        if zone is Zone.ALL_DAY:
            return mask
        for segment in self._segments(question, days):
            ruling = segment if zone in segment.main_offer.zones else question.segment
            zones = zone_indexes(ruling.main_offer, ruling.terms, segment.period)
            cut_series(mask, days, segment.period)[:] = zones == ZONES.index(zone)
        return mask

    def _candidates(self, question: _Question) -> list[Registers]:
        """Return the sets of registers that could answer, the best first: one for each zone, then one for all."""
        zones = question.segment.main_offer.zones
        return [
            {zone: self.timeline.register(name) for zone, name in each.items()}
            for each in names.registers_for(question.quantity, zones)
        ]

    def _chosen(self, question: _Question, days: Period) -> Registers:
        """Return the registers that serve days without intervals; or none, where the quantity is not metered."""
        quantity = question.quantity
        candidates = self._candidates(question)
        is_for_store = quantity is Quantity.EXPORT and question.segment.terms.settlement is Settlement.NET_METERING
        if quantity is Quantity.ACTIVE or is_for_store:
            return candidates[0]
        in_use = [each for each in candidates if any(register.is_in_use(days) for register in each.values())]
        if quantity is Quantity.METERED:
            in_use = [each for each in in_use if each is candidates[0]]
        if quantity in REACTIVE:  # Some zones may have no such register.
            in_use = [{zone: own for zone, own in each.items() if own.is_in_use(days)} for each in in_use]
        for each in in_use:
            if not any(register.unread(days) for register in each.values()):
                return each
        if in_use or quantity is Quantity.EXPORT:
            return (in_use or candidates)[0]  # A register that was read at one end must be read at the other.
        if any(register.states for each in candidates for register in each.values()):
            self.evidence.rely_on(LATEST_DATE)  # Its next reading would cover these days.
        return {}

    def _from_registers(self, question: _Question, days: Period) -> Sequence[Measurement]:
        registers = self._chosen(question, days)
        for register in registers.values():
            unread = register.unread(days)
            if question.quantity in REACTIVE:
                unread = [each for each in unread if self._awaits_state(register, each)]
            if not unread:
                continue
            gap = None if question.hours else self.as_gap(question.quantity, question.segment.during(days))
            if gap:
                return [gap]
            raise self._not_read(question, register, unread[0])
        metered = [days] if registers else []
        if question.quantity in REACTIVE:
            spans = (span for register in registers.values() for span in register.overlapping(days))
            metered = Period.merged(span.days.overlap(days) or days for span in spans)
        return [
            Counted(run, {zone: self._used(question, zone, register, run) for zone, register in registers.items()})
            for run in metered
        ]

    def _awaits_state(self, register: Register, unread: Period) -> bool:
        """Say whether a reactive register that was not read on these days must hold the bill.

        A meter need not have it. If it is first read after them, its opening state has probably been forgotten; but an
        invoice that was issued without it stays right.
        """
        states = register.states_of_meter(unread.first)
        if not states:
            return False
        return register.day_of(states[0]) < unread.first or not self.timeline.is_invoiced(unread.first)

    def _used(self, question: _Question, zone: Zone, register: Register, days: Period) -> Decimal:
        used = ZERO
        for span in register.overlapping(days):
            if span.kwh < 0:
                raise faults.goes_down(span)
            own = span.days.overlap(days) or days
            gaps = self._gaps(question, zone, register, span)
            if gaps is None:
                self._check_not_counted_twice(question, zone, span, own)
                self.evidence.note_counted(span, own)
                used += span.used(own)
            elif gaps.is_contradicted:
                raise faults.less_than_intervals(span, own)
            else:
                used += from_series(self._filled(gaps, own).clip(0).sum())
        return used

    def _check_not_counted_twice(self, question: _Question, zone: Zone, span: Span, days: Period) -> None:
        """Refuse to share a span by days where a group with other zones bills some of them from other registers."""
        if question.quantity is not Quantity.ACTIVE or days == span.days:
            return
        others = [each for each in ZONES if (each is Zone.ALL_DAY) != (zone is Zone.ALL_DAY)]
        if not any(self.timeline.register(each).overlapping(span.days) for each in others):
            return
        segments = sorted(self._segments(question, span.days), key=lambda each: each.period)
        for before, after in pairwise(segments):
            day = before.period.last
            changes = (zone in before.main_offer.zones) != (zone in after.main_offer.zones)
            if changes and span.levels_around(day)[0].day != day:
                raise Refusal(
                    "The group's zones change after %(day)s, so register “%(register)s” needs a state of that day.",
                    day=day,
                    register=zone.label,
                )

    def _without_gaps(self, question: _Question, samples: Samples, days: Period) -> Series:
        values = cut_series(samples.values, samples.days, days)
        if samples.is_measured:
            return values
        values = values.copy()
        unsure = cut_series(samples.unsure(with_estimates=True), samples.days, days)
        self._mend(question, days, values, unsure)
        if unsure.any():
            self.evidence.rely_on(LATEST_DATE)  # A later reading would settle the estimates.
        if question.quantity is Quantity.METERED:  # Nothing is known to have been netted in a gap.
            for each in self.of(Quantity.ACTIVE, question.segment.during(days)):
                if isinstance(each, Recorded):
                    own = each.period
                    np.copyto(cut_series(values, days, own), each.values, where=cut_series(unsure, days, own))
        check_whole(values, days)
        return values

    def _mend(
        self, question: _Question, days: Period, values: Series, unsure: Mask, only_short_gaps: bool = False
    ) -> None:
        """Replace the unsure values of these days with what the registers leave for them, and clear their flags."""
        registers = (each for candidate in self._candidates(question) for each in candidate.items())
        for zone, register in registers:
            for span in register.overlapping(days):
                own = span.days.overlap(days) or days
                own_unsure = cut_series(unsure, days, own)
                gaps = self._gaps(question, zone, register, span) if own_unsure.any() and span.kwh >= 0 else None
                if gaps is None or gaps.is_contradicted or (only_short_gaps and not gaps.are_short):
                    continue
                filled = self._filled(gaps, own)
                taken = own_unsure & (filled != MISSING)
                cut_series(values, days, own)[taken] = filled[taken]
                own_unsure &= ~taken

    def _filled(self, gaps: Gaps, days: Period) -> Series:
        if gaps.unsure.any():
            self.evidence.note_filled(gaps.spans, from_series(max(gaps.rest, 0)))
        return gaps.filled(days)

    def _gaps(self, question: _Question, zone: Zone, register: Register, span: Span) -> Gaps | None:
        """Compare a span with its intervals. Return None if it has none."""
        if not self.timeline.records.recorded:
            return None
        spans = self._joined_at_exchanges(question, register, span)
        days = Period(spans[0].days.first, spans[-1].days.last)
        samples = self._samples(question, days)
        if samples is None:
            return None
        counted = self._hours_of_zone(question, zone, days)
        if question.hours:
            counted &= question.hours(days)
        if self._intervals_begin_at_exchange(question, days.last):
            self.evidence.rely_on(LATEST_DATE)  # The new meter has not been read yet.
            last_day = Period(days.last, days.last)
            cut_series(counted, days, last_day)[cut_series(samples.values, days, last_day) > MISSING] = False
        return Gaps(spans, samples, counted)

    def _joined_at_exchanges(self, question: _Question, register: Register, span: Span) -> list[Span]:
        """Intervals that begin on an exchange day are the new meter's, so both meters' registers meet them together."""
        spans = [span]
        for earlier in reversed(register.spans[: register.spans.index(span)]):
            if not self._meet_at_exchange(question, earlier, spans[0]):
                break
            spans.insert(0, earlier)
        for later in register.spans[register.spans.index(span) + 1 :]:
            if not self._meet_at_exchange(question, spans[-1], later):
                break
            spans.append(later)
        return spans

    def _meet_at_exchange(self, question: _Question, earlier: Span, later: Span) -> bool:
        are_sound = min(earlier.kwh, later.kwh) >= 0 and earlier.days.last + DAY == later.days.first
        return are_sound and self._intervals_begin_at_exchange(question, earlier.days.last)

    def _intervals_begin_at_exchange(self, question: _Question, day: date) -> bool:
        """Say whether the meter was exchanged on that day, and intervals begin during it, as with a new smart meter."""
        if not self.timeline.meters.is_exchange(day) or self._samples(question, Period(day - DAY, day - DAY)):
            return False
        samples = self._samples(question, Period(day, day))
        return samples is not None and int(samples.values[0]) == MISSING

    def _not_read(self, question: _Question, register: Register, unread: Period) -> Refusal:
        """Blame the intervals where they serve other days of the period and the register has nothing to add."""
        rows = self.timeline.records.days_in(self.supply.period)
        is_closed = any(state.date >= unread.last for state in register.states)
        samples = self._samples(question, self.supply.period)
        if samples and not is_closed:
            if all(row.minutes == DAILY for row in samples.rows):
                return faults.no_daily_totals(unread)
            days = Period(unread.first, self.supply.period.last)
            check_whole(cut_series(samples.values, samples.days, days), days)
        if rows and not register.is_in_use(unread):
            if question.quantity is Quantity.ACTIVE and all(row.minutes == DAILY for row in rows):
                return Refusal(
                    "Daily totals cannot serve zones or a prosumer. Import hourly data, or the registers' readings."
                )
            if question.quantity is Quantity.EXPORT:
                return Refusal("A prosumer's interval data needs the exported energy. Import it.")
        return faults.no_reading(self.timeline, register, unread, self._zones_hold_until(question.segment))

    def _zones_hold_until(self, segment: Segment) -> date:
        last = segment.period.last
        for later in self.supply.segments:
            if later.period.last > last:
                offer = later.main_offer
                if offer.zones != segment.main_offer.zones or not offer.group.metered:
                    break
                last = later.period.last
        return last
