"""What one bill took from the timeline, and how sure it is: read, derived or estimated."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import groupby

from billing.metering.meters import Difference, MeterState
from billing.metering.models import Meter
from billing.metering.registers import EXPORT, LABELS, MAX_KW
from billing.metering.timeline.gaps import Gaps
from billing.metering.timeline.point import REGISTERS_OF, ReadPeak, Timeline
from billing.metering.timeline.records import RecordedDay
from billing.metering.timeline.spans import Span
from common.messages import Message, located
from common.period import DAY, LATEST_DATE, Period
from tariffs.rating.arithmetic import ZERO, rounded, trimmed
from tariffs.rating.quantities.usage import from_series

_ORDER = {register: place for place, register in enumerate(LABELS)}


@dataclass(frozen=True)
class ReadingRow:
    """A row of an invoice's table of readings. The highest power has only a closing state."""

    opening: MeterState | None
    closing: MeterState
    meter: Meter
    quantity: Decimal
    rolls_over: bool = False


class Evidence:
    def __init__(self, timeline: Timeline, period: Period) -> None:
        self.timeline = timeline
        self.period = period
        self.relies_until = period.last  # Meter data of later days cannot change this bill.
        self._days: dict[date, RecordedDay] = {}
        self._counted: dict[Span, set[Period]] = {}
        self._asked_from: set[date] = set()
        self._filled: dict[Span, Gaps] = {}
        self._peaks: dict[date, ReadPeak] = {}

    def rely_on(self, day: date) -> None:
        self.relies_until = max(self.relies_until, day)

    def _rely_on_span(self, span: Span) -> None:
        self.rely_on(LATEST_DATE if span.closing.is_estimate else span.closing.date)
        if self.timeline.ends_at_exchange(span):
            self.rely_on(self.timeline.new_meter_read(span.days.last))

    def note_question(self, days: Period) -> None:
        self._asked_from.add(days.first)

    def note_intervals(self, rows: Iterable[RecordedDay]) -> None:
        self._days.update((row.date, row) for row in rows)

    def note_counted(self, span: Span, days: Period) -> None:
        self._counted.setdefault(span, set()).add(days)
        self._rely_on_span(span)

    def note_filled(self, gaps: Gaps) -> None:
        self._filled[gaps.span] = gaps
        self._rely_on_span(gaps.span)

    def note_peaks(self, peaks: Iterable[ReadPeak]) -> None:
        self._peaks.update((each.state.date, each) for each in peaks)

    @property
    def days(self) -> list[RecordedDay]:
        """The days of interval data that were used."""
        return [self._days[day] for day in sorted(self._days)]

    @cached_property
    def rows(self) -> list[ReadingRow]:
        """Ask for it only when the bill is priced."""
        rows: list[ReadingRow] = []
        spans = sorted(self._counted, key=lambda span: (_ORDER[span.closing.register], span.days))
        for _, own in groupby(spans, lambda span: (span.closing.register, id(span.meter))):
            rows += self._rows_of(list(own))
        rows += [_row([span], span.days) for span in self._filled]
        for each in self._peaks.values():
            rows.append(ReadingRow(None, each.state, self.timeline.meters.on(each.state.date), each.peak.kw))
        return sorted(rows, key=lambda row: (row.opening is None, _ORDER[row.closing.register], row.closing.date))

    def _rows_of(self, spans: Sequence[Span]) -> Iterator[ReadingRow]:
        """One register of one meter gets one row, cut where the period is cut on a day that was read."""
        asked = [days for span in spans for days in self._counted[span]]
        read = {span.days.first for span in spans}
        for run in Period.merged(asked):
            for days in run.cut_before(read & self._asked_from):
                yield _row([span for span in spans if span.days.overlap(days)], days)

    def notes(self) -> list[Message]:
        """What was not simply read is never silent."""
        return [*self._derived(), *self._estimated(), *self._corrected(), *self._gaps()]

    def _derived(self) -> Iterator[Message]:
        at_ends: dict[tuple[date, date, date], list[Message]] = {}
        at_cuts: set[date] = set()
        is_export_shared = False
        for span, asked in self._counted.items():
            register = span.closing.register
            for day in sorted({end for days in asked for end in (days.first - DAY, days.last)}):
                before, after = span.levels_around(day)
                if before.day == day:
                    continue
                if day in (self.period.first - DAY, self.period.last):
                    states = Message("%(before)s → %(after)s", before=before.state.value, after=after.state.value)
                    key = (day, before.state.date, after.state.date)
                    at_ends.setdefault(key, []).append(located(LABELS[register], states))
                else:
                    at_cuts.add(day)
                    is_export_shared |= register.startswith(EXPORT)
        for (day, first, last), registers in sorted(at_ends.items()):
            yield Message(
                "The state on %(day)s lies by days between the readings of %(first)s and %(last)s (%(states)s).",
                day=day,
                first=first,
                last=last,
                states=registers,
            )
        if at_cuts:
            yield Message(
                "There is no reading for %(days)s, so use is divided there by days between the nearest readings.",
                days=sorted(at_cuts),
            )
        if is_export_shared:
            yield Message("Export was not read at each month's end, so it is shared by days.")

    def _estimated(self) -> Iterator[Message]:
        for state in (row.closing for row in self.rows if row.closing.basis):
            yield located([state.date, LABELS[state.register]], Message.from_json(state.basis))
        estimated = [row for row in self.days if row.estimated]
        if estimated:
            yield Message(
                "Estimated intervals: %(count)s, between %(first)s and %(last)s.",
                count=sum(row.estimated for row in estimated),
                first=estimated[0].date,
                last=estimated[-1].date,
            )

    def _corrected(self) -> Iterator[Message]:
        used: list[tuple[Collection[str], Period]]
        used = [([span.closing.register], span.days) for span in (*self._counted, *self._filled)]
        used += [([MAX_KW], each.peak.days) for each in self._peaks.values()]
        if self._days:
            used += [(registers, self.period) for registers in REGISTERS_OF.values()]
        errors = (error for registers, days in used for error in self.timeline.errors.of(registers, days))
        for (day, register), error in {(each.state.date, each.state.register): each for each in errors}.items():
            cause = Message("corrected for a meter error of %(percent)s%%", percent=trimmed(error.percent))
            yield located([day, LABELS[register]], cause)

    def _gaps(self) -> Iterator[Message]:
        for span, gaps in self._filled.items():
            label = LABELS[span.closing.register]
            cause = Message(
                "between %(first)s and %(last)s, missing or estimated intervals take what the register counted "
                "beyond the recorded ones, %(quantity)s.",
                first=span.opening.date,
                last=span.closing.date,
                quantity=_printed(max(gaps.rest, 0)),
            )
            yield located(label, cause)
            for day, amount in ((span.opening.date, gaps.given_up), (span.closing.date, gaps.gained)):
                if amount:
                    cause = Message(
                        "the new meter counted %(quantity)s on the day of the exchange, %(day)s.",
                        quantity=_printed(amount),
                        day=day,
                    )
                    yield located(label, cause)


def _printed(amount: int) -> Decimal:
    return trimmed(rounded(from_series(amount), 3))


def _row(spans: Sequence[Span], days: Period) -> ReadingRow:
    opening = spans[0].state_on(days.first - DAY)
    closing = spans[-1].state_on(days.last)
    quantity = sum((span.used(days) for span in spans), ZERO)
    has_turned = any(Difference(span.opening, span.closing, span.meter).rolls_over for span in spans)
    return ReadingRow(opening, closing, spans[0].meter, quantity, has_turned and closing.value < opening.value)
