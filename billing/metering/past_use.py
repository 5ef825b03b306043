"""What a point's stored readings say about its use over time."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import pairwise

from billing.metering.meters import Difference, Meters
from billing.metering.models import Reading
from billing.metering.registers import MAX_KW
from decisions.core.period import DAY, Period


class PastUse:
    """Spans between real readings. Estimates and states that go down teach nothing."""

    def __init__(self, readings: Iterable[Reading], meters: Meters) -> None:
        by_register = defaultdict(list)
        for reading in sorted(readings, key=lambda each: (each.date, each.is_initial)):
            if reading.kind != Reading.Kind.ESTIMATED and reading.register != MAX_KW:
                by_register[reading.register].append(reading)
        self.spans: dict[str, list[tuple[Period, Decimal]]] = defaultdict(list)
        for register, own in by_register.items():
            for opening, closing in pairwise(own):
                meter = meters.on(closing.date, closing.is_initial)
                if meter is meters.on(opening.date, opening.is_initial) and opening.date < closing.date:  # noqa: SIM102
                    if (quantity := Difference(opening, closing, meter).quantity) >= 0:
                        self.spans[register].append((Period(opening.date + DAY, closing.date), quantity))

    def daily(self, register: str, period: Period) -> Decimal | None:
        """The daily average over the days of the period that are known, if at least half of them are."""
        shares = [(days, span, kwh) for span, kwh in self.spans[register] if (days := span.overlap(period))]
        known = sum(days.days for days, _, _ in shares)
        if known * 2 < period.days:
            return None
        return sum((kwh * days.days / span.days for days, span, kwh in shares), Decimal()) / known

    def before(self, register: str, day: date) -> list[tuple[Period, Decimal]]:
        return [(span, kwh) for span, kwh in self.spans[register] if span.last < day]

    def after(self, register: str, day: date) -> list[tuple[Period, Decimal]]:
        return [(span, kwh) for span, kwh in self.spans[register] if span.first > day]
