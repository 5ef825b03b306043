"""A point's timeline: its registers, intervals and peaks, whoever its customer was."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from billing.metering.days import DAILY
from billing.metering.meters import Difference, MeterState
from billing.metering.registers import MAX_KW
from billing.metering.timeline.records import Records
from billing.metering.timeline.samples import Samples, read_samples
from billing.metering.timeline.spans import Register
from common.period import DAY, EARLIEST_DATE, LATEST_DATE, Period
from tariffs.rating.quantities.usage import Peak, Quantity
from tariffs.rating.schedules import ZONES


@dataclass(frozen=True)
class Tenancy:
    """One contract at the point."""

    days: Period
    first_day_here: date  # The first that no earlier system billed.
    closes_on_first_day: bool  # Its first period is that one day.
    regroups_on_second_day: bool = False  # Its group or settlement changes then, and with it the registers it needs.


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
        self._samples: dict[tuple[Quantity, Period, bool, bool], Samples | None] = {}

    def register(self, name: str) -> Register:
        if name not in self._registers:
            states = self._states[name]
            self._registers[name] = Register(name, states, self.meters, self._read_at_start(states))
        return self._registers[name]

    def _read_at_start(self, states: Sequence[MeterState]) -> set[date]:
        """A contract may open on a reading of its first day, where there is none of the day before."""
        found = set()
        for tenancy in self.tenancies:
            start = tenancy.days.first
            dates = {state.date for state in states}
            if tenancy.regroups_on_second_day:  # If other registers count the first day, these begin after it.
                dates |= self.reading_days(Period(EARLIEST_DATE, start)) - {start}
            if start not in dates or start - DAY in dates or tenancy.closes_on_first_day:
                continue
            # The last customer closes on the day before, and would get this day's energy too.
            if not (self.follows_on(start) and min(dates) < start):
                found.add(start)
        return found

    def follows_on(self, day: date) -> bool:
        """Say whether a contract ended the day before."""
        return any(tenancy.days.last + DAY == day for tenancy in self.tenancies)

    def samples(self, quantity: Quantity, days: Period, is_netted: bool, with_daily_totals: bool) -> Samples | None:
        if not self.records.recorded:
            return None
        key = (quantity, days, is_netted, with_daily_totals)
        if key not in self._samples:
            rows = [row for row in self.records.days_in(days) if with_daily_totals or row.minutes != DAILY]
            self._samples[key] = read_samples(rows, days, quantity, is_netted)
        return self._samples[key]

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
        for place, state in enumerate(self._states[MAX_KW]):
            if place:
                first = self._states[MAX_KW][place - 1].date + DAY
            if first <= state.date and not state.is_initial and state.date not in openings:
                kw = Difference(None, state, self.meters.on(state.date)).quantity
                peaks.append(ReadPeak(Peak(Period(first, state.date), kw), state, self._charged_on(first, state.date)))
        return peaks

    def _charged_on(self, first: date, read_date: date) -> date:
        """A peak is charged when it is read. One that is read while the point stands empty goes to its last tenant."""
        overlaps = [tenancy.days.overlap(Period(first, read_date)) for tenancy in self.tenancies]
        return max((days.last for days in overlaps if days), default=read_date)

    def awaits_peak(self, day: date) -> bool:
        """Say whether a peak that is read later could still be charged on that day."""
        is_left_empty = self.follows_on(day + DAY) and not any(day + DAY in each.days for each in self.tenancies)
        return is_left_empty and not any(each.state.date == day for each in self.peaks)
