"""One contract's period, as the functions that settle charges see it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from common.messages import Message, Refusal
from common.period import Period
from tariffs.rating.arithmetic import rounded
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.prosumers.store import Store, settle_store
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.storage import NetUse, net_use
from tariffs.rating.quantities.usage import ByZone, Usage, total_of
from tariffs.rating.quantities.utilisation import ChargingStation, Judged, as_new, by_use
from tariffs.rating.segments import Segment, days_of, within
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Service

DAYS_A_YEAR = 365


@dataclass(frozen=True)
class Opening:
    """What a period takes over from those before it."""

    balances: Sequence[ExportBalance] = ()  # A prosumer's deposit or store.
    entered: Mapping[date, Sequence[ExportBalance]] = field(default_factory=dict)  # They replace it on their day.
    earlier_kwh: Decimal | None = None  # The known use in the rest of the year that ends with the period.
    knows_year: bool = False  # Whether that is the use of all those days.
    share_in_year: Fraction = Fraction(1)  # Of the period's days, if it is longer than that year.
    declared_kwh: Decimal | None = None  # By a contract that this one renews, where some of the use is unknown.
    year_days: int = DAYS_A_YEAR
    mean_power_kw: Fraction | None = None  # The contracted power over that year.
    began: date | None = None  # When the customer's supply began, if under a contract that this one renews.
    base_kwh: Decimal | None = None  # The use on the same days of the year before joining a group such as G12as.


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
        """Each knows the year's use and a charging station's use of power, on which a rate may depend."""
        annual_kwh = self._annual_kwh()
        segments = self.energy.segments
        if annual_kwh is not None:
            segments = [segment.with_use(annual_kwh) for segment in segments]
        if self._judged:
            segments = [replace(segment, utilisation=self._judged.utilisation) for segment in segments]
        return segments

    @cached_property
    def _judged(self) -> Judged | None:
        """A charging station is judged once a period, under the last rule that holds in it."""
        for segment in reversed(self.supply.segments):
            for offer in segment.offers.values():
                rule = offer.rule(ChargingStation)
                if rule:
                    began = self.opening.began or self.supply.start_date
                    return as_new(rule, began, self.supply.period) or self._judged_by_use(rule, segment)
        return None

    def _judged_by_use(self, rule: ChargingStation, segment: Segment) -> Judged:
        opening = self.opening
        terms = segment.terms
        kwh = self._annual_kwh()
        if kwh is None or (terms.annual_kwh is None and not opening.knows_year):
            raise Refusal("A fee depends on the year's use, which is not known. Enter it in the contract.")
        mean_kw = opening.mean_power_kw
        if terms.mean_power_kw and not (mean_kw and opening.knows_year):
            mean_kw = Fraction(terms.mean_power_kw)
        days = opening.year_days if opening.knows_year else DAYS_A_YEAR
        return by_use(rule, rounded(kwh), mean_kw or Fraction(segment.power_kw()), days)

    @cached_property
    def net_use(self) -> NetUse:
        return net_use(self.energy)

    @property
    def notes(self) -> list[Message]:
        return [*([self._judged.note] if self._judged else []), *self.net_use.notes]

    def _annual_kwh(self) -> Decimal | None:
        """Return the use of the year that ends with the period. Until that is known, a declared use may raise it."""
        declared = self.supply.segments[-1].terms.annual_kwh
        if declared is None:
            declared = self.opening.declared_kwh
        if self.opening.earlier_kwh is None:
            return declared
        own_kwh = total_of(self.energy.total())
        if self.opening.share_in_year < 1:
            own_kwh = rounded(Fraction(own_kwh) * self.opening.share_in_year)
        used = self.opening.earlier_kwh + own_kwh
        return used if self.opening.knows_year or declared is None else max(used, declared)

    @cached_property
    def store(self) -> Store:
        return settle_store(self.energy, self.opening.balances, self.opening.entered)

    def sold(self, segment: Segment, service: Service) -> ByZone:
        """Return a segment's whole kWh, less what a prosumer took back from the store."""
        billed = self.energy.billed(segment, service)
        drawn = self.store.drawn.get((segment.period, service))
        return {zone: kwh - drawn[zone] for zone, kwh in billed.items()} if drawn else billed

    def carried(self, segment: Segment) -> ByZone:
        """Return the kWh on which the network's variable rates are due."""
        if segment.storage_rule:
            return self.net_use.kwh[segment.period]
        return self.sold(segment, Service.DISTRIBUTION)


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
