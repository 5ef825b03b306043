"""Prices one period of a stored contract."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from billing.accounts.models import Contract
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.invoices.drafting.network_history import with_network_history
from billing.invoices.drafting.opening import opening_of
from billing.metering.timeline.evidence import Evidence
from billing.metering.timeline.metered import Metered
from common.messages import Refusal
from common.period import Period, month_end
from tariffs.catalogue import Catalogue
from tariffs.rating.bill import Bill
from tariffs.rating.pricing import Priced, needs_market, price
from tariffs.rating.quantities.usage import Usage
from tariffs.rating.supply import Supply

PERIODS_A_YEAR = 26  # More than a year can hold, even of the shortest from reading to reading.


@dataclass(frozen=True)
class PricedPeriod:
    """One section of an invoice to be."""

    contract: Contract
    supply: Supply
    priced: Priced
    relies_until: date  # Facts of later days cannot change it.
    evidence: Evidence | None = None  # A forecast has none.
    past: Sequence[BilledPeriod] = ()  # For the chart: the last year's periods, with this one.

    @property
    def period(self) -> Period:
        return self.supply.period


SupplyOf = Callable[[ContractFacts, Period], Supply]


class Pricer:
    def __init__(self, catalogue: Catalogue, supply_of: SupplyOf | None = None) -> None:
        """With `supply_of`, contracts are priced under other tariffs than their real ones."""
        self.catalogue = catalogue
        self._supply_of = supply_of or (lambda facts, period: facts.supply(period, catalogue))
        self._other_bills: dict[tuple[ContractFacts, Period], list[Bill]] = {}

    def price(
        self, facts: ContractFacts, period: Period, past: list[BilledPeriod], usage: Usage | None = None
    ) -> PricedPeriod:
        """Price the period on what was metered, unless a usage is given, and add it to `past`."""
        supply = self._supply_of(facts, period)
        if needs_market(supply):
            supply = replace(supply, market=self.catalogue.market(facts.contract.customer.utility_id, period))
        metered = Metered(facts.timeline, supply)
        others = self._other_points(facts, period)
        opening = with_network_history(opening_of(facts, supply, past), facts, supply)
        priced = price(supply, usage or metered, opening, others)
        past.append(BilledPeriod(period, priced.kwh, priced.closing))
        horizons = [metered.evidence.relies_until]
        if facts.joint.invoice:  # A point that joins later in the month may take over its subscription.
            horizons.append(month_end(period.last))
            horizons += [each.usage.evidence.relies_until for each in others if isinstance(each.usage, Metered)]
        return PricedPeriod(facts.contract, supply, priced, max(horizons), metered.evidence, past[-PERIODS_A_YEAR:])

    def _other_points(self, facts: ContractFacts, period: Period) -> list[Bill]:
        months = Period(period.first.replace(day=1), month_end(period.last))
        if not any(days.overlap(months) for days in facts.joint.invoice):
            return []
        bills = [bill for other in facts.other_points for bill in self._bills(other, months)]
        if facts.contract.by_readings:  # Two of its own periods may count for one month.
            bills += [bill for bill in self._bills(facts, months) if not bill.supply.period.overlap(period)]
        return bills

    def _bills(self, facts: ContractFacts, months: Period) -> list[Bill]:
        key = (facts, months)
        if key not in self._other_bills:
            try:
                supplies = [self._supply_of(facts, period) for period in facts.agreed_periods(months)]
            except Refusal:  # It cannot be billed, so it takes no part.
                supplies = []
            self._other_bills[key] = [Bill(supply, Metered(facts.timeline, supply)) for supply in supplies]
        return self._other_bills[key]
