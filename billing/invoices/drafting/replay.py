"""What a contract's periods should cost: each priced in order, opening on what the one before it leaves.

A run, a dry run, a correction and `verify` all ask here. What was issued fixes only the periods' days.
"""

from dataclasses import dataclass, replace

from billing.invoices.drafting import forecasts, whole_periods
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.invoices.drafting.pricer import PricedPeriod, Pricer
from billing.metering.models import Finding
from billing.metering.timeline.faults import MeterFault
from common.messages import Refusal
from common.period import DAY, LATEST_DATE, Period
from tariffs.catalogue import Catalogue


@dataclass(frozen=True)
class Outcome:
    period: Period
    invoice_id: int | None  # Of the invoice that stands for it.
    due: PricedPeriod | Refusal


class Replay:
    """Periods before a contract's `days` are taken as they were issued. That only saves time."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.pricer = Pricer(catalogue)
        self._done: dict[ContractFacts, tuple[list[Outcome], list[BilledPeriod]]] = {}

    def outcomes(self, facts: ContractFacts) -> list[Outcome]:
        """Return the periods that end on the contract's `days`."""
        return self._replayed(facts)[0]

    def past(self, facts: ContractFacts) -> list[BilledPeriod]:
        """Return what those periods, and the ones before them, leave to later ones."""
        return self._replayed(facts)[1]

    def _replayed(self, facts: ContractFacts) -> tuple[list[Outcome], list[BilledPeriod]]:
        if facts not in self._done:
            renewed = facts.renews
            past = list(self.past(renewed)) if renewed else []
            first = facts.days.first if facts.days else LATEST_DATE
            past += [each for each in facts.issued if each.period.last < first]
            self._done[facts] = self._price_in_order(facts, past), past
        return self._done[facts]

    def _price_in_order(self, facts: ContractFacts, past: list[BilledPeriod]) -> list[Outcome]:
        if not facts.days:
            return []
        try:
            periods = [each for each in facts.periods(facts.days) if each.last <= facts.days.last]
        except Refusal as refusal:
            return [Outcome(facts.days, None, refusal)]
        issued = {each.period.last: each for each in facts.issued}
        outcomes: list[Outcome] = []
        for period in periods:
            standing = issued.get(period.last)
            due: PricedPeriod | Refusal
            try:
                _check_opening_state(period, outcomes)
                due = whole_periods.price(self.pricer, facts, period, past)
                due = replace(due, priced=forecasts.deducted(facts, period, due.priced))
            except Refusal as refusal:
                due = refusal
                past += [standing] if standing else []  # What follows builds on the invoice as it stands.
            outcomes.append(Outcome(period, standing.invoice_id if standing else None, due))
        return outcomes


def _check_opening_state(period: Period, earlier: list[Outcome]) -> None:
    """A period cannot open on a state that goes down: it would bill again what the invoice before it has."""
    fault = earlier[-1].due if earlier and earlier[-1].invoice_id else None
    if isinstance(fault, MeterFault) and fault.kind == Finding.Kind.GOES_DOWN and fault.day >= period.first - DAY:
        raise fault
