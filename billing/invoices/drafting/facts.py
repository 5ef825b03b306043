"""All that pricing needs to know about one contract."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from billing.accounts.joint import JointDays
from billing.accounts.models import Contract, OpeningBalance, ReportedChange
from billing.invoices.drafting import periods
from billing.invoices.models import Section
from billing.metering.meters import Meters
from billing.metering.timeline.point import Timeline
from billing.metering.timeline.records import Records
from common.messages import Refusal
from common.period import DAY, EARLIEST_DATE, LATEST_DATE, Period
from tariffs.catalogue import Catalogue
from tariffs.rating.circumstances import Circumstance
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.quantities.usage import ByZone
from tariffs.rating.segments import Segment
from tariffs.rating.supply import EarlierDays, JointPoint, SpecialRate, Supply
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Services

_NOTHING_METERED = Timeline(Records(0, Meters()))


class BilledPeriod(NamedTuple):
    """What a period leaves to later ones. It is on an invoice that stands, or has just been priced."""

    period: Period
    kwh: ByZone
    closing: Sequence[ExportBalance]
    invoice_id: int | None = None


@dataclass(eq=False)
class ContractFacts:
    contract: Contract
    terms: dict[date, Terms]
    special: list[SpecialRate]
    balances: list[OpeningBalance]
    joint: JointDays
    circumstances: list[Circumstance] = field(default_factory=list)
    billed: list[Period] = field(default_factory=list)  # All of its invoiced days.
    stale_from: date = LATEST_DATE  # Its customer's invoices that reach this day must be priced again.
    days: Period | None = None  # Those that are to be priced. The next two are read only around them.
    issued: list[BilledPeriod] = field(default_factory=list)
    timeline: Timeline = _NOTHING_METERED
    forecasts: list[Section] = field(default_factory=list)  # That stand.
    reported_changes: list[ReportedChange] = field(default_factory=list)
    at_point: list["ContractFacts"] = field(default_factory=list, repr=False)  # Of any customer, this one too.
    other_points: list["ContractFacts"] = field(default_factory=list, repr=False)  # If its customer is billed jointly.

    @property
    def renews(self) -> "ContractFacts | None":
        """The same customer's contract at this point that ended the day before this one starts."""
        for other in self.at_point:
            is_theirs = other.contract.customer_id == self.contract.customer_id
            if is_theirs and other.contract.end_date == self.contract.start_date - DAY:
                return other
        return None

    def renewals(self) -> list["ContractFacts"]:
        """Return the contracts of this customer's unbroken supply at the point, from the first until this one."""
        renewed = self.renews
        return [*renewed.renewals(), self] if renewed else [self]

    def terms_held(self, days: Period) -> list[tuple[Period, Terms]]:
        """Return the terms of those of the days that lie in this unbroken supply, in order."""
        held = []
        for facts in self.renewals():
            own_days = facts.contract.period.overlap(days)
            if own_days and facts.terms:
                held += [(each, facts.terms_on(each.first)) for each in own_days.cut_before(facts.terms)]
        return held

    @property
    def supply_began(self) -> date:
        """The first day of this contract, or of the earliest that it renews."""
        return self.renewals()[0].contract.period.first

    def issued_before(self, day: date) -> list[BilledPeriod]:
        """Return the periods that stand before that day, also under the contracts that this one renews."""
        renewed = self.renews
        earlier = renewed.issued_before(day) if renewed else []
        return earlier + [each for each in self.issued if each.period.last < day]

    def terms_on(self, day: date) -> Terms:
        return periods.terms_on(self.terms, day)

    def supply(self, period: Period, catalogue: Catalogue) -> Supply:
        contract = self.contract
        providers = tuple((each, contract.provider_id(each)) for each in Services(contract.services).each)
        tariffs, cuts = catalogue.of_providers(providers)
        joint = None
        if self.joint.invoice:
            days = self.joint
            joint = JointPoint(
                contract.point.code,
                contract.pk,
                contract.distributor_id,
                days.invoice,
                days.reactive,
                contract.by_readings,
            )
        return Supply(
            period,
            self.terms,
            tariffs,
            catalogue.national,
            contract.start_date,
            self.special,
            cuts=cuts,
            counted_from=self._counted_from(period.first),
            joint=joint,
            earlier=partial(self._earlier_days, catalogue),
            at_point=partial(self._segments_at_point, catalogue),
            circumstances=self.circumstances,
            new_seller_date=contract.period.last + DAY if contract.changes_seller else None,
        )

    def _counted_from(self, day: date) -> date | None:
        """Return where months are counted from, for a period that resumes what an earlier invoice began.

        That is so under the next customer, in a renewal inside a month, when an ended contract is extended, and from
        reading to reading.
        """
        contract = self.contract
        first = contract.first_day_here
        takes_over = first == contract.start_date and self.timeline.follows_on(first)
        if takes_over and (day == first or contract.by_readings):
            renewed = self.renews if first.day != 1 else None
            return (renewed._last_counted_from() if renewed else None) or first.replace(day=1)
        if contract.by_readings:
            return min(first, day)
        whole = self.billing_period_on(day) if day > first and day.day != 1 else None
        return max(whole.first, first) if whole else None

    def _last_counted_from(self) -> date | None:
        """Return where the months of its last period are counted from, if that is billed here."""
        contract = self.contract
        if not self.terms or contract.first_day_here > contract.period.last:
            return None
        first = contract.first_day_here
        if not contract.by_readings:
            first = max(first, self.agreed_starts(contract.period.last)[-1])
        return self._counted_from(first) or first

    def _earlier_days(self, catalogue: Catalogue, days: Period) -> EarlierDays:
        powers = []
        segments: list[Segment] = []
        for other in self.at_point:
            own_days = other.contract.period.overlap(days)
            if not (own_days and other.terms):
                continue
            powers += [other.terms_on(each.first).power_kw for each in own_days.cut_before(other.terms)]
            if other.contract.customer_id == self.contract.customer_id:
                segments += other._segments_with_a_tariff(own_days, catalogue)
        return EarlierDays(segments, max(filter(None, powers), default=None))

    def _segments_at_point(self, catalogue: Catalogue, days: Period) -> list[Segment]:
        segments = []
        for other in self.at_point:
            own_days = other.contract.period.overlap(days)
            if own_days and other.terms:
                segments += other._segments_with_a_tariff(own_days, catalogue)
        return segments

    def _segments_with_a_tariff(self, days: Period, catalogue: Catalogue) -> list[Segment]:
        """Days that an earlier system billed may have none."""
        segments = []
        for each in days.cut_before([self.contract.first_day_here]):
            try:
                segments += self.supply(each, catalogue).segments
            except Refusal:
                continue
        return segments

    def billing_period_on(self, day: date) -> Period | None:
        if self.contract.by_readings:
            return next(iter(self.periods(Period(day, day))), None)
        return next((each for each in periods.billing_periods(self.contract, self.terms) if day in each), None)

    def agreed_starts(self, until: date) -> list[date]:
        """Return the first days of its billing periods by the terms, or none if it is billed by readings."""
        if self.contract.by_readings:
            return []
        return [each.first for each in self.agreed_periods(Period(EARLIEST_DATE, until))]

    def agreed_periods(self, days: Period) -> list[Period]:
        """Return the billing periods that touch these days, however their invoices were cut."""
        if self.contract.by_readings:
            return self.periods(days)
        billed_here = Period(self.contract.first_day_here, LATEST_DATE)
        agreed = takewhile(lambda each: each.first <= days.last, periods.billing_periods(self.contract, self.terms))
        return [each for each in filter(None, map(billed_here.overlap, agreed)) if each.overlap(days)]

    def unbilled(self, to_date: date) -> list[Period]:
        """Return the days until that one which are still to be billed here."""
        first = self.contract.first_day_here
        last = min(to_date, self.contract.period.last)
        return Period(first, last).without(self.billed) if first <= last else []

    def periods(self, days: Period) -> list[Period]:
        """Return the billing periods that touch these days. Those that were issued keep their days."""
        contract = self.contract
        if contract.first_day_here > contract.period.last:
            return []
        billed_here = Period(contract.first_day_here, contract.period.last)
        found = list(filter(None, (each.period.overlap(billed_here) for each in self.issued)))
        for unbilled in billed_here.without(self.billed):
            if unbilled.overlap(days):
                found += periods.periods_of(unbilled, contract, self.terms, self.timeline, until=days.last)
        return sorted(each for each in found if each.overlap(days))
