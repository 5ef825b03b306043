"""What rating may ask about metering. A point's timeline answers it, and so do the figures of a quote."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from typing import TYPE_CHECKING, TypeVar

import numpy as np
from numpy.typing import NDArray

from common import warsaw
from common.messages import Refusal
from common.period import Period
from tariffs.rating.arithmetic import ZERO
from tariffs.rating.schedules import ZONES
from tariffs.rating.vocabulary import Zone

if TYPE_CHECKING:
    from tariffs.rating.segments import Segment

ByZone = Mapping[Zone, Decimal]
Series = NDArray[np.int64]
Value = TypeVar("Value", bound=np.generic)
Hours = Callable[[Period], NDArray[np.bool_]]  # Says which quarter-hours of some days count.
# A series counts hundred-millionths of a kWh: six places of data, and two more to quarter an hour exactly.
SERIES_PLACES = 8
MISSING = -1
QUARTERS_AN_HOUR = 4


class Quantity(Enum):
    ACTIVE = auto()  # For a prosumer, the sum of the hourly balances in which import was larger.
    EXPORT = auto()  # The sum of the other hourly balances.
    METERED = auto()  # A prosumer's import before netting.
    INDUCTIVE = auto()
    CAPACITIVE = auto()
    EXCESS_INDUCTIVE = auto()  # Beyond tg φ₀, as some meters count it.
    CAPACITY_HOURS = auto()  # Active energy in the hours of the capacity fee.
    ACTIVE_LOSSES = auto()
    REACTIVE_LOSSES = auto()
    PEAK = auto()


@dataclass(frozen=True, eq=False)
class Recorded:
    """Days with a value for every quarter-hour. An hourly value is shared evenly by its four."""

    period: Period
    values: Series
    is_hourly: bool = False


@dataclass(frozen=True)
class Counted:
    """Days of which only the totals are known."""

    period: Period
    by_zone: ByZone


Measurement = Recorded | Counted


@dataclass(frozen=True)
class Peak:
    """The highest power since the register was last read. It was read on the last of its days."""

    days: Period
    kw: Decimal
    is_assumed: bool = False  # It is the connection power, in place of a faulty meter's reading.


class Usage:
    """What was metered, before losses and rounding. This base class has metered nothing."""

    is_undated = False  # True where only a whole period's totals are known, which are then shared by days.

    def of(self, quantity: Quantity, segment: "Segment", hours: Hours | None = None) -> Sequence[Measurement]:
        """Return the quantity on the segment's days, in order.

        Days on which it was not metered are left out, except that missing active or exported energy is refused.
        `hours` says which quarter-hours a register counts, where it does not count them all.
        """
        return ()

    def as_gap(self, quantity: Quantity, segment: "Segment") -> Recorded | None:
        """Return days without intervals as an even load, if they are only a gap and a register gives their use."""
        return None

    def load(self, days: Period) -> Sequence[Recorded]:
        """Return the energy drawn on those of the days that have intervals, with 0 for any that was not measured."""
        return ()

    def peaks(self, days: Period) -> Sequence[Peak]:
        """Return the peaks that are charged with these days."""
        return ()

    def has_export(self, days: Period) -> bool:
        return False


class MissingIntervals(Refusal):
    pass


def from_series(value: int | np.integer) -> Decimal:
    return Decimal(int(value)).scaleb(-SERIES_PLACES)


def cut_series(values: NDArray[Value], whole: Period, days: Period) -> NDArray[Value]:
    """Return a view of those days' quarter-hours, from a series that covers `whole`."""
    offset = warsaw.first_quarter(whole.first)
    wanted = warsaw.quarters(days)
    return values[wanted.start - offset : wanted.stop - offset]


def check_whole(values: Series, days: Period) -> None:
    if values.min() == MISSING:
        gaps = np.flatnonzero(values == MISSING)
        raise MissingIntervals(
            "Interval data is missing for %(count)s quarter-hours, the first at %(start)s. Import the missing data.",
            count=gaps.size,
            start=warsaw.quarter_label(warsaw.first_quarter(days.first) + int(gaps[0])),
        )


def netted(series: Series, opposite: Series) -> Series:
    """Return what is left of a series when the opposite flow cancels it within each clock hour."""
    hours = (series - opposite).reshape(-1, QUARTERS_AN_HOUR).sum(axis=1)
    balances = (hours // QUARTERS_AN_HOUR).clip(0)
    if min(series.min(), opposite.min()) == MISSING:
        lowest = np.minimum(series, opposite).reshape(-1, QUARTERS_AN_HOUR).min(axis=1)
        balances[lowest == MISSING] = MISSING
    return np.repeat(balances, QUARTERS_AN_HOUR)


def add_up(figures: Iterable[ByZone]) -> dict[Zone, Decimal]:
    sums: dict[Zone, Decimal] = {}
    for by_zone in figures:
        for zone, value in by_zone.items():
            sums[zone] = sums.get(zone, ZERO) + value
    return sums if len(sums) < 2 else {zone: sums[zone] for zone in ZONES if zone in sums}


def total_of(figures: ByZone) -> Decimal:
    return sum(figures.values(), ZERO)


def in_zone(figures: ByZone, zone: Zone) -> Decimal:
    """`all_day` stands for all zones together."""
    return total_of(figures) if zone is Zone.ALL_DAY else figures.get(zone, ZERO)


def as_one_zone(figures: ByZone) -> ByZone:
    return {Zone.ALL_DAY: total_of(figures)} if figures else {}
