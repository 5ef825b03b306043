"""Usage that is given outright, as in a quote or a forecast, and not read from a point's timeline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from common.messages import Refusal
from common.period import DAY, Period
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.quantities.usage import (
    ByZone,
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
    netted,
)
from tariffs.rating.quantities.zoning import check_zones
from tariffs.rating.segments import Segment

_IN_EVERY_ZONE = (Quantity.ACTIVE, Quantity.EXPORT)
_REACTIVE = (Quantity.INDUCTIVE, Quantity.CAPACITIVE)


@dataclass(frozen=True)
class Figures(Usage):
    """Totals of one period. Any of its days get their share."""

    period: Period
    totals: Mapping[Quantity, ByZone] = field(default_factory=dict)
    max_kw: Decimal | None = None
    is_undated = True

    def of(self, quantity: Quantity, segment: Segment, hours: Hours | None = None) -> Sequence[Measurement]:
        totals = self.totals.get(quantity, {})
        if quantity is Quantity.EXPORT and segment.terms.storage:
            check_zones(totals, segment.main_offer, complete=False)
        elif quantity in _IN_EVERY_ZONE or (totals and quantity is Quantity.METERED):
            check_zones(totals, segment.main_offer)
        if quantity is Quantity.ACTIVE:
            for reactive in _REACTIVE:
                check_zones(self.totals.get(reactive, {}), segment.main_offer, complete=False)
        if not totals:
            return ()
        days = segment.period
        shares = {
            zone: self._until(total, days.last) - self._until(total, days.first - DAY) for zone, total in totals.items()
        }
        return [Counted(days, shares)]

    def _until(self, total: Decimal, day: date) -> Decimal:
        if day >= self.period.last:
            return total
        if day < self.period.first:
            return ZERO
        days = Period(self.period.first, day).days
        return min(rounded(Fraction(rounded(total)) * days / self.period.days), total)

    def peaks(self, days: Period) -> Sequence[Peak]:
        return [Peak(self.period, self.max_kw)] if self.max_kw is not None and self.period.last in days else []

    def has_export(self, days: Period) -> bool:
        return any(self.totals.get(Quantity.EXPORT, {}).values())


@dataclass(frozen=True, eq=False)
class Intervals(Usage):
    """A value for each quarter-hour of the period, or MISSING. An hourly value is shared evenly by its four."""

    period: Period
    kwh: Series
    inductive_kvarh: Series | None = None
    capacitive_kvarh: Series | None = None
    is_hourly: bool = False
    export_kwh: Series | None = None

    def of(self, quantity: Quantity, segment: Segment, hours: Hours | None = None) -> Sequence[Measurement]:
        days = segment.period
        if segment.terms.settlement and quantity in _IN_EVERY_ZONE:
            if self.export_kwh is None:
                raise Refusal("A prosumer's interval data needs the exported energy. Import it.")
            imported = self._during(self.kwh, days)
            exported = self._during(self.export_kwh, days)
            values = netted(imported, exported) if quantity is Quantity.ACTIVE else netted(exported, imported)
            return [Recorded(days, values, is_hourly=True)]
        series = self.series(quantity)
        return () if series is None else [Recorded(days, self._during(series, days), self.is_hourly)]

    def series(self, quantity: Quantity) -> Series | None:
        """Return a quantity's values as they were recorded, before any netting."""
        match quantity:
            case Quantity.ACTIVE | Quantity.METERED:
                return self.kwh
            case Quantity.EXPORT:
                return self.export_kwh
            case Quantity.INDUCTIVE:
                return self.inductive_kvarh
            case Quantity.CAPACITIVE:
                return self.capacitive_kvarh
        return None

    def load(self, days: Period) -> Sequence[Recorded]:
        return [Recorded(days, self._during(self.kwh, days), self.is_hourly)]

    def has_export(self, days: Period) -> bool:
        return self.export_kwh is not None and bool(cut_series(self.export_kwh, self.period, days).max() > 0)

    def _during(self, series: Series, days: Period) -> Series:
        if days.first < self.period.first or days.last > self.period.last:
            raise Refusal("The interval data does not cover %(first)s – %(last)s.", first=days.first, last=days.last)
        values = cut_series(series, self.period, days)
        check_whole(values, days)
        return values
