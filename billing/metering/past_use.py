"""What a point's stored readings say about its use over time."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from billing.metering.meters import Meters, MeterState
from billing.metering.models import Reading
from billing.metering.registers import MAX_KW
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.records import Records
from common.period import Period


class PastUse:
    """Each register's spans between real readings. Estimates and states that go down are left out as unreliable."""

    def __init__(self, readings: Iterable[Reading | MeterState], meters: Meters) -> None:
        states = sorted(map(MeterState.of, readings), key=lambda each: (each.date, each.is_initial))
        real = [state for state in states if not state.is_estimate]
        timeline = Timeline(Records(0, meters, real))
        self.spans: dict[str, list[tuple[Period, Decimal]]] = defaultdict(list)
        for name in dict.fromkeys(state.register for state in real if state.register != MAX_KW):
            self.spans[name] = [(span.days, span.kwh) for span in timeline.register(name).spans if span.kwh >= 0]

    def daily(self, register: str, period: Period) -> Decimal | None:
        """Return the daily average over the period's known days, or None if fewer than half of them are known."""
        overlaps = [(span.overlap(period), span, kwh) for span, kwh in self.spans[register]]
        shares = [(days, span, kwh) for days, span, kwh in overlaps if days]
        known = sum(days.days for days, _, _ in shares)
        if known * 2 < period.days:
            return None
        return sum((kwh * days.days / span.days for days, span, kwh in shares), Decimal()) / known

    def before(self, register: str, day: date) -> list[tuple[Period, Decimal]]:
        return [(span, kwh) for span, kwh in self.spans[register] if span.last < day]

    def after(self, register: str, day: date) -> list[tuple[Period, Decimal]]:
        return [(span, kwh) for span, kwh in self.spans[register] if span.first > day]
