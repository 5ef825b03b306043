"""Answers one bill's questions from a point's timeline, and keeps the evidence that its invoice prints."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

import numpy as np

from billing.metering.days import DAILY
from billing.metering.timeline import counting, faults
from billing.metering.timeline.comparing import Asked, Comparison, Question
from billing.metering.timeline.counting import REACTIVE, Registers
from billing.metering.timeline.evidence import Evidence
from billing.metering.timeline.gaps import Gaps
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.samples import Mask, Samples, Source
from billing.metering.timeline.spans import Register
from common import warsaw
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
    as_one_zone,
    check_whole,
    cut_series,
    from_series,
)
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Settlement, Zone


def _goes_by_zone(question: Question) -> bool:
    """Say whether one register for all zones is not enough."""
    if question.quantity is Quantity.EXPORT:
        return question.segment.terms.settlement is Settlement.NET_METERING
    return question.quantity in (Quantity.ACTIVE, Quantity.METERED)


class Metered(Usage):
    """Intervals serve the days that they cover. Registers serve other days, gaps, and other quantities."""

    def __init__(self, timeline: Timeline, supply: Supply) -> None:
        self.timeline = timeline
        self.supply = supply
        self.evidence = Evidence(timeline, supply.period)
        self._comparison = Comparison(timeline, supply)

    def of(self, quantity: Quantity, segment: Segment, hours: Hours | None = None) -> Sequence[Measurement]:
        question = Question(quantity, segment, hours)
        self.evidence.note_question(segment.period)
        samples = self._comparison.samples(question, segment.period)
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
        question = Question(quantity, segment, None)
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

    def recorded_kwh(self, segment: Segment) -> Decimal | None:
        """Return the sum of the intervals that there are, whatever their gaps."""
        samples = self._comparison.samples(Question(Quantity.ACTIVE, segment, None), segment.period)
        return from_series(samples.values.clip(0).sum()) if samples else None

    def peaks(self, days: Period) -> Sequence[Peak]:
        charged = [each for each in self.timeline.peaks if each.charged_on in days]
        self.evidence.note_peaks(charged)
        if self.timeline.awaits_peak(days.last) or any(each.state.is_estimate for each in charged):
            self.evidence.rely_on(LATEST_DATE)
        return [each.peak for each in charged]

    def has_export(self, days: Period) -> bool:
        samples = self.timeline.samples(Quantity.EXPORT, days, daily_days=[days])
        return samples is not None and bool(samples.values.max() > 0)

    def _from_registers(self, question: Question, days: Period) -> Sequence[Measurement]:
        zones = question.segment.main_offer.zones
        found: list[Measurement] = []
        for run in counting.runs_of(self.timeline, question.quantity, question.segment.during(days)):
            is_too_coarse = len(zones) > 1 and Zone.ALL_DAY in run.registers and _goes_by_zone(question)
            if run.registers and not is_too_coarse:
                found.append(self._counted(question, run.registers, run.days))
            else:
                found += self._partly_read(question, run.days)
        return found

    def _counted(self, question: Question, registers: Registers, days: Period) -> Counted:
        used = {zone: self._used(question, registers, zone, days) for zone in registers}
        return Counted(days, as_one_zone(used) if len(question.segment.main_offer.zones) == 1 else used)

    def _expected(self, question: Question, days: Period) -> Registers:
        """Return the registers that should have been read around these days, if the quantity is metered."""
        quantity = question.quantity
        candidates = counting.candidates(self.timeline, quantity, question.segment)
        in_use = [each for each in candidates if any(register.is_in_use(days) for register in each.values())]
        if _goes_by_zone(question):
            in_use = [each for each in in_use if each is candidates[0]]
        if quantity in REACTIVE:  # Some zones may have no such register.
            in_use = [{zone: own for zone, own in each.items() if own.is_in_use(days)} for each in in_use]
        if in_use or quantity in (Quantity.ACTIVE, Quantity.EXPORT):
            return (in_use or candidates)[0]  # A register that was read at one end must be read at the other.
        if self.timeline.registers_of(quantity) or any(own.states for each in candidates for own in each.values()):
            self.evidence.rely_on(LATEST_DATE)  # Its next reading would cover these days.
        return {}

    def _partly_read(self, question: Question, days: Period) -> Sequence[Measurement]:
        """Days that no set of registers serves are a gap in intervals, or were not metered, or hold the bill."""
        registers = self._expected(question, days)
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
        spans = (span for register in registers.values() for span in register.overlapping(days))
        metered = Period.merged(span.days.overlap(days) or days for span in spans)
        return [self._counted(question, registers, each) for each in metered]

    def _awaits_state(self, register: Register, unread: Period) -> bool:
        """Say whether a reactive register that was not read on these days must hold the bill.

        A meter need not have it. If it is first read after them, its opening state has probably been forgotten; but an
        invoice that was issued without it stays right.
        """
        states = register.states_of_meter(unread.first)
        if not states:
            return False
        return register.day_of(states[0]) < unread.first or not self.timeline.is_invoiced(unread.first)

    def _used(self, question: Question, registers: Registers, zone: Zone, days: Period) -> Decimal:
        self._check_vacancies(registers[zone], days)
        used = ZERO
        for span in registers[zone].overlapping(days):
            if span.kwh < 0:
                raise faults.goes_down(span)
            own = span.days.overlap(days) or days
            asked = Asked(question, zone, span)
            if own != span.days and (day := self._comparison.unread_change(asked, registers)):
                raise faults.no_state_at_change(span, day)
            gaps = self._comparison.gaps(asked)
            if gaps is None:
                self.evidence.note_counted(span, own)
                used += span.used(own)
            elif gaps.is_contradicted:
                raise faults.less_than_intervals(span, own)
            else:
                used += from_series(self._filled(gaps, own).clip(0).sum())
        return used

    def _check_vacancies(self, register: Register, days: Period) -> None:
        """If the state goes down between two customers, both would pay for the same kWh."""
        for vacancy in self.timeline.vacancies_beside(days):
            for span in register.overlapping(vacancy):
                is_vacant = not span.days.without([vacancy])
                if is_vacant and span.kwh < 0 and not self.timeline.is_invoiced(days.first):
                    raise faults.goes_down(span)

    def _without_gaps(self, question: Question, samples: Samples, days: Period) -> Series:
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
        self, question: Question, days: Period, values: Series, unsure: Mask, only_short_gaps: bool = False
    ) -> None:
        """Replace the unsure values of these days with what the registers leave for them, and clear their flags."""
        for registers in counting.candidates(self.timeline, question.quantity, question.segment):
            spans = [(zone, span) for zone, register in registers.items() for span in register.overlapping(days)]
            for zone, span in spans:
                own = span.days.overlap(days) or days
                own_unsure = cut_series(unsure, days, own)
                gaps = self._fillable(Asked(question, zone, span), registers) if own_unsure.any() else None
                if gaps is None or (only_short_gaps and not gaps.are_short):
                    continue
                filled = self._filled(gaps, own)
                taken = own_unsure & (filled != MISSING)
                cut_series(values, days, own)[taken] = filled[taken]
                own_unsure &= ~taken

    def _fillable(self, asked: Asked, registers: Registers) -> Gaps | None:
        if asked.span.kwh < 0 or self._comparison.unread_change(asked, registers):
            return None
        gaps = self._comparison.gaps(asked)
        return None if gaps is None or gaps.is_contradicted else gaps

    def _filled(self, gaps: Gaps, days: Period) -> Series:
        if gaps.unsure.any():
            self.evidence.note_filled(gaps)
        return gaps.filled(days)

    def _not_read(self, question: Question, register: Register, unread: Period) -> Refusal:
        """Blame the intervals where they serve other days of the period and the register has nothing to add."""
        rows = self.timeline.records.days_in(self.supply.period)
        is_closed = any(state.date >= unread.last for state in register.states)
        samples = self._comparison.samples(question, self.supply.period)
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
            if question.segment.terms.settlement and question.quantity in (Quantity.ACTIVE, Quantity.EXPORT):
                return Refusal(
                    "A prosumer's interval data needs the exported energy beside the imported, to net them. "
                    "Import both, or the readings of the netted registers."
                )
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
