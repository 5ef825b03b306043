"""A point's timeline: its registers, intervals and peaks, whoever its customer was."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from billing.metering.days import DAILY, quarter_values
from billing.metering.meters import Difference, MeterState
from billing.metering.registers import CAPACITIVE, EXPORT, INDUCTIVE, MAX_KW, METERED
from billing.metering.timeline.records import RecordedDay, Records
from billing.metering.timeline.samples import Samples, read_samples
from billing.metering.timeline.spans import Register, Span
from common.period import DAY, EARLIEST_DATE, LATEST_DATE, Period
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.quantities.usage import MISSING, Peak, Quantity, Series, cut_series
from tariffs.rating.schedules import ZONES

# The registers that count what each series of intervals records.
_REGISTERS_OF = {
    "kwh": {kind + zone for kind in ("", METERED) for zone in ZONES},
    "export_kwh": {EXPORT + zone for zone in ZONES},
    "inductive_kvarh": {INDUCTIVE + zone for zone in ZONES},
    "capacitive_kvarh": {CAPACITIVE + zone for zone in ZONES},
}


@dataclass(frozen=True)
class Tenancy:
    """One contract at the point."""

    days: Period
    first_day_here: date  # The first that no earlier system billed.
    closes_on_first_day: bool  # Its first period is that one day.
    regroups_on_second_day: bool = False  # Its group or settlement changes then, and with it the registers it needs.
    invoiced_days: Sequence[Period] = ()


@dataclass(frozen=True)
class ReadPeak:
    peak: Peak
    state: MeterState
    charged_on: date


class Timeline:
    def __init__(self, records: Records, tenancies: Sequence[Tenancy] = ()) -> None:
        self.records = records
        self.meters = records.meters
        self.tenancies = tenancies
        self._states: dict[str, list[MeterState]] = defaultdict(list)
        for state in records.readings:
            self._states[state.register].append(state)
        self._registers: dict[str, Register] = {}
        self._samples: dict[Hashable, Samples | None] = {}

    def register(self, name: str) -> Register:
        if name not in self._registers:
            states = self._states[name]
            self._registers[name] = Register(name, states, self.meters, self._read_at_start(states))
        return self._registers[name]

    def _read_at_start(self, states: Sequence[MeterState]) -> set[date]:
        """A contract may open on a reading of its first day, where there is none of the day before."""
        dates = {state.date for state in states}
        return {tenancy.days.first for tenancy in self.tenancies if self._opens_on_first_day(tenancy, dates)}

    def _opens_on_first_day(self, tenancy: Tenancy, dates: set[date]) -> bool:
        start = tenancy.days.first
        if start not in dates or tenancy.closes_on_first_day:
            return False
        if tenancy.regroups_on_second_day:  # If other registers count the first day, these begin after it.
            dates = dates | self.reading_days(Period(EARLIEST_DATE, start - DAY))
        if start - DAY in dates:
            return False
        if not self.follows_on(start) or min(dates) == start:
            return True
        # The last customer would get this day's energy too. That is right only if the new one's zones begin here.
        first_dates = [state.date for zone in ZONES for state in self._states[zone][:1]]
        return start in first_dates and not tenancy.regroups_on_second_day

    def follows_on(self, day: date) -> bool:
        """Say whether a contract ended the day before."""
        return any(tenancy.days.last + DAY == day for tenancy in self.tenancies)

    def is_invoiced(self, day: date) -> bool:
        return any(day in days for tenancy in self.tenancies for days in tenancy.invoiced_days)

    def samples(
        self, quantity: Quantity, days: Period, netted_days: Sequence[Period] = (), daily_days: Sequence[Period] = ()
    ) -> Samples | None:
        """Import and export are netted on `netted_days`. Daily totals count only on `daily_days`."""
        if not self.records.recorded:
            return None
        key = (quantity, days, tuple(netted_days), tuple(daily_days))
        if key not in self._samples:
            stored = self.records.days_in(days)
            rows = [row for row in stored if row.minutes != DAILY or any(row.date in each for each in daily_days)]
            self._samples[key] = read_samples(rows, days, quantity, netted_days, self._true_values)
        return self._samples[key]

    def _true_values(self, rows: Sequence[RecordedDay], days: Period, series: str) -> Series:
        """Return a series with any known error of the meter taken out."""
        shown = quarter_values(rows, days, series)
        spans = self.spans_with_error(days, _REGISTERS_OF[series])
        values = shown.copy() if spans else shown
        for span in spans:
            own_days = span.days.overlap(days) or days
            own = cut_series(shown, days, own_days)
            factor = float(100 / (100 + (span.closing.error_percent or ZERO)))
            cut_series(values, days, own_days)[:] = np.where(own == MISSING, MISSING, np.rint(own * factor))
        return values

    def spans_with_error(self, days: Period, registers: Collection[str] | None = None) -> list[Span]:
        names = [name for name in self._registers_with_error if registers is None or name in registers]
        return [span for name in names for span in self.register(name).overlapping(days) if span.closing.error_percent]

    @cached_property
    def _registers_with_error(self) -> list[str]:
        return sorted({state.register for state in self.records.readings if state.error_percent})

    def reading_days(self, days: Period) -> set[date]:
        """Return those of the days on which active energy was read or estimated."""
        return {state.date for zone in ZONES for state in self._states[zone] if state.date in days}

    @property
    def first_metered_day(self) -> date:
        days = [state.date + DAY for zone in ZONES for state in self._states[zone][:1]]
        recorded = self.records.recorded
        return min([*days, recorded.first if recorded else LATEST_DATE])

    @cached_property
    def peaks(self) -> list[ReadPeak]:
        """Each covers the days since the one before was read; the first, all days that were billed here."""
        first = min((tenancy.first_day_here for tenancy in self.tenancies), default=EARLIEST_DATE)
        openings = self._read_at_start([state for state in self.records.readings if state.register in ZONES])
        peaks = []
        for state in self._states[MAX_KW]:
            # One that was read as a contract opened tells of the days before it.
            last = state.date - DAY if state.date in openings else state.date
            if first <= last and not state.is_initial:
                kw = Difference(None, state, self.meters.on(state.date)).quantity
                peaks.append(ReadPeak(Peak(Period(first, last), kw), state, self._charged_on(first, last)))
            first = last + DAY
        return peaks

    def _charged_on(self, first: date, read_date: date) -> date:
        """A peak is charged when it is read. One that is read while the point stands empty goes to its last tenant."""
        overlaps = [tenancy.days.overlap(Period(first, read_date)) for tenancy in self.tenancies]
        return max((days.last for days in overlaps if days), default=read_date)

    def awaits_peak(self, day: date) -> bool:
        """Say whether a peak that is read later could still be charged on that day."""
        is_left_empty = self.follows_on(day + DAY) and not any(day + DAY in each.days for each in self.tenancies)
        return is_left_empty and not any(each.state.date == day for each in self.peaks)
