"""A point's timeline: its registers, intervals and peaks, whoever its customer was."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np

from billing.metering.days import DAILY, quarter_values
from billing.metering.meters import Difference, MeterState
from billing.metering.registers import CAPACITIVE, EXPORT, INDUCTIVE, MAX_KW, METERED, zone_registers
from billing.metering.timeline.errors import KnownError, MeterErrors, without_error
from billing.metering.timeline.records import RecordedDay, Records
from billing.metering.timeline.samples import Samples, read_samples
from billing.metering.timeline.spans import Register, Span
from common.period import DAY, EARLIEST_DATE, LATEST_DATE, Period
from tariffs.rating.arithmetic import rounded, trimmed
from tariffs.rating.quantities.usage import MISSING, Peak, Quantity, Series, cut_series
from tariffs.rating.schedules import ZONES
from tariffs.rating.vocabulary import Zone

# The registers that count what each series of intervals records.
REGISTERS_OF = {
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
    prosumer_from: date | None = None  # The first day of a prosumer's settlement.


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
            counts_from = self._export_began if name.startswith(EXPORT) else None
            read_at_start = self._read_at_start(states)
            taken_over_on = [
                each.first_day_here - DAY for each in self.tenancies if each.first_day_here > each.days.first
            ]
            self._registers[name] = Register(
                name, states, self.meters, read_at_start, self.errors, counts_from, taken_over_on
            )
        return self._registers[name]

    def registers_of(self, quantity: Quantity) -> dict[Zone, Register]:
        """Return the quantity's registers by zone, of those that were ever read."""
        return {zone: self.register(name) for zone, name in zone_registers(quantity).items() if self._states.get(name)}

    @cached_property
    def _export_began(self) -> date | None:
        """The first day of the point's first prosumer, if it is known to have had none before."""
        first = min((each.prosumer_from for each in self.tenancies if each.prosumer_from), default=None)
        return first if first and any(each.days.first < first for each in self.tenancies) else None

    def ends_at_exchange(self, span: Span) -> bool:
        day = span.days.last
        return span.closing.date == day and self.meters.is_exchange(day)

    def new_meter_read(self, exchange_day: date) -> date:
        """Return the day until which meter data can still tell what the new meter counted on that day."""
        last = exchange_day
        for first in self.records.readings_in(exchange_day, exchange_day):
            if first.is_initial and first.register != MAX_KW:
                later = (each for each in self._states[first.register] if each.date > exchange_day)
                last = max(last, next((each.date for each in later if not each.is_estimate), LATEST_DATE))
        later_exchanges = self.meters.exchanges(exchange_day, last + DAY)
        return max([last, *map(self.new_meter_read, later_exchanges)])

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

    def vacancies_beside(self, days: Period) -> list[Period]:
        """Return the days between two contracts on which the point stood empty, just before or after these."""
        if len(self.tenancies) < 2:
            return []
        supplied = Period.merged(each.days for each in self.tenancies)
        vacancies = (Period(earlier.last + DAY, later.first - DAY) for earlier, later in pairwise(supplied))
        return [each for each in vacancies if each.last + DAY == days.first or each.first - DAY == days.last]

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
        errors = self.errors.of(REGISTERS_OF[series], days)
        values = shown.copy() if errors else shown
        for error in errors:
            own = cut_series(shown, days, error.days)
            factor = float(without_error(Decimal(1), error.percent))
            cut_series(values, days, error.days)[:] = np.where(own == MISSING, MISSING, np.rint(own * factor))
        return values

    @cached_property
    def errors(self) -> MeterErrors:
        noted = {state.register for state in self.records.readings if state.error_percent is not None}
        return MeterErrors(error for name in noted for error in self._noted_errors(name))

    def _noted_errors(self, name: str) -> Iterator[KnownError]:
        """Each holds since its register's real reading before. On a peak, since the meter was last visited."""
        states = self._states[name]
        if name != MAX_KW:
            spans = Register(name, states, self.meters, self._read_at_start(states)).spans
            yield from (KnownError(each.days, each.closing) for each in spans if each.closing.error_percent is not None)
            return
        visits = {each.date for each in self.records.readings if not each.is_estimate}
        for days, state in self._peak_days():
            if state.error_percent is not None:
                firsts = [day if day in self._openings else day + DAY for day in visits]
                first = max(day for day in (days.first, *firsts) if day <= days.last)
                yield KnownError(Period(first, days.last), state)

    def reading_days(self, days: Period) -> set[date]:
        """Return those of the days on which active energy was read or estimated."""
        return {state.date for zone in ZONES for state in self._states[zone] if state.date in days}

    @property
    def first_metered_day(self) -> date:
        days = [self.register(zone).day_of(state) + DAY for zone in ZONES for state in self._states[zone][:1]]
        recorded = self.records.recorded
        return min([*days, recorded.first if recorded else LATEST_DATE])

    @cached_property
    def peaks(self) -> list[ReadPeak]:
        peaks = []
        for days, state in self._peak_days():
            kw = Difference(None, state, self.meters.on(state.date)).quantity
            if percent := self._error_of_peak(state, days):
                kw = trimmed(rounded(without_error(kw, percent), 3))
            peaks.append(ReadPeak(Peak(days, kw), state, self._charged_on(days.first, days.last)))
        return peaks

    def _error_of_peak(self, state: MeterState, days: Period) -> Decimal:
        """Its days may reach back to an earlier meter, whose errors are not its own."""
        if state.error_percent is not None:
            return state.error_percent
        fitted = self.meters.on(state.date).installed_date
        own_days = days.overlap(Period(fitted + DAY, LATEST_DATE)) if fitted else days
        return self.errors.highest_percent(MAX_KW, own_days or days)

    def _peak_days(self) -> Iterator[tuple[Period, MeterState]]:
        """Each covers the days since the one before was read; the first, all days that were billed here."""
        first = min((tenancy.first_day_here for tenancy in self.tenancies), default=EARLIEST_DATE)
        for state in self._standing_peaks():
            # One that was read as a contract opened tells of the days before it.
            last = state.date - DAY if state.date in self._openings else state.date
            if first <= last and not state.is_initial:
                yield Period(first, last), state
            first = last + DAY

    def _standing_peaks(self) -> list[MeterState]:
        """An estimate gives way to its meter's next real peak: nobody reset the register, so that covers its days."""
        states = self._states[MAX_KW]
        real = [each for each in states if not each.is_estimate and not each.is_initial]

        def gives_way(estimate: MeterState) -> bool:
            meter = self.meters.on(estimate.date)
            return any(each.date > estimate.date and self.meters.on(each.date) is meter for each in real)

        return [each for each in states if not (each.is_estimate and gives_way(each))]

    @cached_property
    def _openings(self) -> set[date]:
        return self._read_at_start([state for state in self.records.readings if state.register in ZONES])

    def _charged_on(self, first: date, read_date: date) -> date:
        """A peak is charged when it is read. One that is read while the point stands empty goes to its last tenant."""
        overlaps = [tenancy.days.overlap(Period(first, read_date)) for tenancy in self.tenancies]
        return max((days.last for days in overlaps if days), default=read_date)

    def awaits_peak(self, day: date) -> bool:
        """Say whether a peak that is read later could still be charged on that day."""
        is_left_empty = self.follows_on(day + DAY) and not any(day + DAY in each.days for each in self.tenancies)
        return is_left_empty and not any(each.state.date == day for each in self.peaks)
