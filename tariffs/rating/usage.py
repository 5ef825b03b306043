"""What the meter says, before losses and rounding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from decisions.core import warsaw
from decisions.core.messages import Refusal
from decisions.core.period import Period
from tariffs.rating.vocabulary import Zone

ByZone = Mapping[Zone, Decimal]
Series = NDArray[np.int64]
# A series counts hundred-millionths of a kWh: six places of data, and two more to quarter an hour exactly.
SERIES_PLACES = 8
MISSING = -1


class MissingIntervals(Refusal):
    pass


def from_series(value: int | np.integer) -> Decimal:
    return Decimal(int(value)).scaleb(-SERIES_PLACES)


@dataclass(frozen=True)
class Registers:
    """Differences of meter states. `kwh` has one span for the period, or more where it was read at a cut."""

    kwh: Sequence[tuple[Period, ByZone]] = ()
    inductive_kvarh: ByZone = field(default_factory=dict)
    capacitive_kvarh: ByZone = field(default_factory=dict)
    max_kw: Decimal | None = None
    excess_kvarh: Decimal | None = None
    capacity_kwh: Decimal | None = None  # Taken in the hours of the capacity fee.
    loss_kwh: Decimal | None = None
    loss_kvarh: Decimal | None = None
    # A prosumer's `kwh` and `export_kwh` are sums of hourly balances; `metered_kwh` is the import before netting.
    export_kwh: ByZone = field(default_factory=dict)
    metered_kwh: ByZone = field(default_factory=dict)
    # Where the register was also read inside the period: export at months' ends, the fee's hours at cuts.
    export_spans: Sequence[tuple[Period, Decimal]] = ()
    capacity_spans: Sequence[tuple[Period, Decimal]] = ()
    peaks: Sequence[tuple[date, Decimal]] = ()  # Each reading of `max_kw`, if its day is known.


@dataclass(frozen=True, eq=False)
class Intervals:
    """A value for each quarter-hour of the period, or MISSING. An hourly value is shared evenly by its four."""

    period: Period
    kwh: Series
    inductive_kvarh: Series | None = None
    capacitive_kvarh: Series | None = None
    is_hourly: bool = False
    export_kwh: Series | None = None
    loss_kwh: Decimal | None = None
    loss_kvarh: Decimal | None = None

    def during(self, series: Series, period: Period) -> Series:
        if period.first < self.period.first or period.last > self.period.last:
            raise Refusal(
                "The interval data does not cover %(first)s – %(last)s.", first=period.first, last=period.last
            )
        wanted, offset = warsaw.quarters(period), warsaw.first_quarter(self.period.first)
        values = series[wanted.start - offset : wanted.stop - offset]
        if values.min() == MISSING:
            gaps = np.flatnonzero(values == MISSING)
            raise MissingIntervals(
                "Interval data is missing for %(count)s quarter-hours, the first at %(start)s. "
                "Import the missing data.",
                count=gaps.size,
                start=warsaw.quarter_label(wanted[gaps[0]]),
            )
        return values


Usage = Registers | Intervals
