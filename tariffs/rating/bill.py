"""One contract's period, as the functions that settle charges see it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property

from common.period import Period
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.prosumers.store import Store, settle_store
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import ByZone, Usage, total_of
from tariffs.rating.segments import Segment, days_of, within
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Service


@dataclass(frozen=True)
class Opening:
    """What a period takes over from those before it."""

    balances: Sequence[ExportBalance] = ()  # A prosumer's deposit or store.
    entered: Mapping[date, Sequence[ExportBalance]] = field(default_factory=dict)  # They replace it on their day.
    earlier_kwh: Decimal | None = None  # The known use in the rest of the year that ends with the period.
    knows_year: bool = False  # Whether that is the use of all those days.


NO_OPENING = Opening()


class Bill:
    def __init__(self, supply: Supply, usage: Usage, opening: Opening = NO_OPENING) -> None:
        self.supply = supply
        self.usage = usage
        self.opening = opening

    @cached_property
    def energy(self) -> Energy:
        """A prosumer's segments are also cut wherever the deposit or store is settled."""
        segments = self.supply.segments
        opening = self.opening
        if opening.balances or opening.entered or any(segment.terms.settlement for segment in segments):
            period = self.supply.period
            month_starts = [month.first for month in period.by_month()]
            segments = within(segments, period.cut_before([*month_starts, *opening.entered]))
        return Energy(segments, self.usage)

    @cached_property
    def segments(self) -> Sequence[Segment]:
        """Each knows the year's use, on which a rate may depend."""
        annual_kwh = self._annual_kwh()
        segments = self.energy.segments
        return segments if annual_kwh is None else [segment.with_use(annual_kwh) for segment in segments]

    def _annual_kwh(self) -> Decimal | None:
        """Return the use of the year that ends with the period. Until that is known, a declared use may raise it."""
        declared = self.supply.segments[-1].terms.annual_kwh
        if self.opening.earlier_kwh is None:
            return declared
        used = self.opening.earlier_kwh + total_of(self.energy.total())
        return used if self.opening.knows_year or declared is None else max(used, declared)

    @cached_property
    def store(self) -> Store:
        return settle_store(self.energy, self.opening.balances, self.opening.entered)

    def sold(self, segment: Segment, service: Service) -> ByZone:
        """Return a segment's whole kWh, less what a prosumer took back from the store."""
        billed = self.energy.billed(segment, service)
        drawn = self.store.drawn.get((segment.period, service))
        return {zone: kwh - drawn[zone] for zone, kwh in billed.items()} if drawn else billed


@dataclass(slots=True)
class Window:
    """The days that one call of a charge's function settles: a segment, a month, or the whole period."""

    bill: Bill
    segments: Sequence[Segment]
    other_points: Sequence[Bill] = ()  # Those periods of the customer's other contracts that share a month with it.

    @property
    def period(self) -> Period:
        return days_of(self.segments)

    def months(self) -> list["Window"]:
        return [Window(self.bill, within(self.segments, [month])) for month in self.period.by_month()]
