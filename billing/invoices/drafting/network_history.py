"""What two kinds of network rate take from earlier years: a base year's use, and the mean contracted power."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from billing.invoices.drafting.facts import ContractFacts
from billing.invoices.drafting.opening import year_to
from billing.metering.timeline import records
from billing.metering.timeline.metered import Metered
from billing.metering.timeline.point import Timeline
from common.messages import Refusal
from common.period import DAY, EARLIEST_DATE, Period, months_later
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.bill import Opening
from tariffs.rating.charges.above_base import BaseYear
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import total_of
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Service


def with_network_history(opening: Opening, facts: ContractFacts, supply: Supply) -> Opening:
    """Add what the period's groups ask for. Most ask for neither."""
    with_base = [segment for segment in supply.segments if segment.network_rule(BaseYear)]
    if with_base:
        opening = replace(opening, base_kwh=_base_kwh(facts, supply, with_base))
    if any(offer.group.utilisations for segment in supply.segments for offer in segment.offers.values()):
        year = year_to(supply.period)
        began = facts.supply_began
        opening = replace(opening, began=began, year_days=year.days, mean_power_kw=_mean_power(facts, year))
    return opening


def _mean_power(facts: ContractFacts, year: Period) -> Fraction | None:
    powers = [(days.days, terms.power_kw) for days, terms in facts.terms_held(year) if terms.power_kw]
    if not powers:
        return None
    return sum((Fraction(kw) * days for days, kw in powers), Fraction()) / sum(days for days, _ in powers)


def _base_kwh(facts: ContractFacts, supply: Supply, segments: Sequence[Segment]) -> Decimal:
    """Return the use on the same days of the twelve months before the customer first joined the group."""
    held = facts.terms_held(Period(EARLIEST_DATE, supply.period.last))
    base = Fraction()
    for segment in segments:
        joined = next((days.first for days, terms in held if terms.group == segment.terms.group), segment.period.first)
        year = _BaseYear(facts, supply, segment, joined)
        base += sum(map(year.use, year.same_days(segment.period)), Fraction())
    return rounded(base)


class _BaseYear:
    def __init__(self, facts: ContractFacts, supply: Supply, segment: Segment, joined: date) -> None:
        self.facts = facts
        self.supply = supply
        self.segment = segment
        self.joined = joined
        self.days = Period(months_later(joined, -12), joined - DAY)

    def same_days(self, days: Period) -> Iterator[Period]:
        """Yield the base year's days that have the dates of these."""
        for years in range(days.last.year - self.joined.year + 1):
            year = Period(months_later(self.joined, 12 * years), months_later(self.joined, 12 * years + 12) - DAY)
            own = days.overlap(year)
            if own:
                first, end = (months_later(day, -12 * years - 12) for day in (own.first, own.last + DAY))
                if first < end:  # 28 February of a leap year, taken alone, leaves its twin to the 29th.
                    yield Period(first, end - DAY)

    def use(self, days: Period) -> Fraction:
        """The meter tells first, then a declared base. Without either, days before the supply began count as 0."""
        held = self.facts.terms_held(days)
        kwh = sum((self._use_while_supplied(own, terms) for own, terms in held), Fraction())
        for unsupplied in days.without(own for own, _ in held):
            if self.segment.terms.base_annual_kwh is not None or self._joined_elsewhere():
                kwh += self._declared(unsupplied)
        return kwh

    def _joined_elsewhere(self) -> bool:
        """A contract that came from an earlier system in this group does not say what preceded it."""
        contract = self.facts.renewals()[0].contract
        return contract.start_date == self.joined < contract.first_day_here

    def _use_while_supplied(self, days: Period, terms: Terms) -> Fraction:
        with suppress(Refusal):
            return Fraction(self._metered(days, terms))
        return self._declared(days)

    def _metered(self, days: Period, terms: Terms) -> Decimal:
        """The group of those days says which registers count. Their tariff may not be stored, so any version serves."""
        offers = (each.offers.get(terms.group) for each in self.supply.tariffs[Service.DISTRIBUTION])
        offer = min(
            filter(None, offers),
            key=lambda each: (days.first not in each.tariff.validity, each.tariff.valid_from),
            default=self.segment.main_offer,
        )
        segment = Segment(days, terms, {Service.DISTRIBUTION: offer}, ZERO, ())
        point_id = self.facts.contract.point_id
        timeline = Timeline(records.load({point_id: days})[point_id], self.facts.timeline.tenancies)
        return total_of(Energy([segment], Metered(timeline, self.supply)).measured(segment))

    def _declared(self, days: Period) -> Fraction:
        declared = self.segment.terms.base_annual_kwh
        if declared is None:
            raise Refusal(
                "Group %(group)s needs the use of %(first)s – %(last)s as its base. Enter the readings of those days, "
                "or the use in the base year in the contract's terms.",
                group=self.segment.terms.group,
                first=days.first,
                last=days.last,
            )
        return Fraction(declared) * days.days / self.days.days
