"""Answers one bill's questions from a point's timeline, and keeps the evidence that its invoice prints."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from billing.metering import registers as names
from billing.metering.days import DAILY
from billing.metering.timeline import faults
from billing.metering.timeline.evidence import Evidence
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.samples import Mask, Samples, Source, shortfall, spread
from billing.metering.timeline.spans import Register, Span
from common.messages import Refusal
from common.period import LATEST_DATE, Period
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

# A register is not read exactly at midnight, so it may show a little less than the intervals beside it.
TOLERATED_SHARE = Decimal("0.01")
Registers = dict[Zone, Register]


@dataclass(frozen=True)
class _Question:
    quantity: Quantity
    segment: Segment  # Its zones and its settlement say how intervals are counted.
    hours: Hours | None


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

    def load(self, days: Period) -> Sequence[Recorded]:
        samples = self.timeline.samples(Quantity.METERED, days, is_netted=False, with_daily_totals=False)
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
        samples = self.timeline.samples(Quantity.EXPORT, days, is_netted=False, with_daily_totals=True)
        return samples is not None and bool(samples.values.max() > 0)

    def _samples(self, question: _Question, days: Period) -> Samples | None:
        if not self.timeline.records.recorded:
            return None
        is_netted = bool(question.segment.terms.settlement)
        has_zones = any(len(offer.zones) > 1 for offer in question.segment.offers.values())
        needs_hours = is_netted or has_zones or question.hours is not None
        return self.timeline.samples(question.quantity, days, is_netted, with_daily_totals=not needs_hours)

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
        if quantity in (Quantity.INDUCTIVE, Quantity.CAPACITIVE):  # Some zones may have no such register.
            in_use = [{zone: own for zone, own in each.items() if own.is_in_use(days)} for each in in_use]
        for each in in_use:
            if not any(register.unread(days) for register in each.values()):
                return each
        if in_use or quantity is Quantity.EXPORT:
            return (in_use or candidates)[0]  # A register that was read at one end must be read at the other.
        if any(register.states for each in candidates for register in each.values()):
            self.evidence.rely_on(LATEST_DATE)  # Its next reading would cover these days.
        return {}

    def _from_registers(self, question: _Question, days: Period) -> list[Measurement]:
        used = {}
        for zone, register in self._chosen(question, days).items():
            unread = register.unread(days)
            if unread:
                raise self._not_read(question, register, unread[0])
            spans = register.overlapping(days)
            used[zone] = sum((self._used(question, zone, span, days) for span in spans), ZERO)
        return [Counted(days, used)] if used else []

    def _used(self, question: _Question, zone: Zone, span: Span, days: Period) -> Decimal:
        if span.kwh < 0:
            raise faults.goes_down(span)
        own = span.days.overlap(days) or days
        samples = self._samples(question, span.days)
        if samples is None:
            self.evidence.note_counted(span, own)
            return span.used(own)
        filled = self._fill(question, zone, span, samples)
        if filled is None:
            raise faults.less_than_intervals(span, own)
        return from_series(cut_series(filled, span.days, own).clip(0).sum())

    def _without_gaps(self, question: _Question, samples: Samples, days: Period) -> Series:
        values = cut_series(samples.values, samples.days, days)
        if samples.is_measured:
            return values
        values = values.copy()
        unsure = cut_series(samples.unsure(with_estimates=True), samples.days, days)
        for registers in self._candidates(question):
            for zone, register in registers.items():
                for span in register.overlapping(days):
                    own = span.days.overlap(days) or days
                    self._mend(question, zone, span, own, cut_series(values, days, own), cut_series(unsure, days, own))
        if unsure.any():
            self.evidence.rely_on(LATEST_DATE)  # A later reading would settle the estimates.
        if question.quantity is Quantity.METERED:  # Nothing is known to have been netted in a gap.
            for each in self.of(Quantity.ACTIVE, question.segment.during(days)):
                if isinstance(each, Recorded):
                    part = cut_series(values, days, each.period)
                    np.copyto(part, each.values, where=part == MISSING)
        check_whole(values, days)
        return values

    def _mend(self, question: _Question, zone: Zone, span: Span, days: Period, values: Series, unsure: Mask) -> None:
        """Replace the unsure values of these days, in place, with what the span leaves for them."""
        samples = self._samples(question, span.days) if unsure.any() and span.kwh >= 0 else None
        filled = self._fill(question, zone, span, samples) if samples else None
        if filled is not None:
            filled = cut_series(filled, span.days, days)
            taken = unsure & (filled != MISSING)
            values[taken] = filled[taken]
            unsure &= ~taken

    def _fill(self, question: _Question, zone: Zone, span: Span, samples: Samples) -> Series | None:
        """Give a span's gaps what its register counted beyond the intervals. Return None if it counted less.

        Estimated intervals count as gaps once a real reading closes the span.
        """
        counted = np.ones(len(samples.values), bool)
        segment = question.segment
        if zone is not Zone.ALL_DAY:
            counted &= zone_indexes(segment.main_offer, segment.terms, span.days) == ZONES.index(zone)
        if question.hours:
            counted &= question.hours(span.days)
        unsure = counted & samples.unsure(with_estimates=not span.closing.is_estimate)
        if not unsure.any():
            return np.full_like(samples.values, MISSING)
        rest = shortfall(samples, counted, unsure, span.kwh)
        if -from_series(rest) > max(span.meter.multiplier, span.kwh * TOLERATED_SHARE):
            return None
        self.evidence.note_filled(span, from_series(max(rest, 0)))
        return spread(samples, unsure, max(rest, 0))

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
