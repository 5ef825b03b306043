"""Prices what customers really used under two tariffs, with the same code as a bill run."""

import logging
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Max

from billing.accounts.models import Contract, Customer
from billing.impact.models import CustomerImpact, Impact
from billing.invoices.drafting import loading
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.invoices.drafting.periods import periods_ending_in
from billing.invoices.drafting.pricer import PricedPeriod, Pricer
from billing.metering.models import IntervalDay, Reading
from common.messages import Message, Refusal, located
from common.period import DAY, EARLIEST_DATE, Period, month_end, months_later
from common.web.locks import locked
from common.web.queries import grouped
from tariffs import storage
from tariffs.catalogue import Catalogue
from tariffs.editing import review, versions
from tariffs.models import Tariff
from tariffs.rating import tariff
from tariffs.rating.arithmetic import ZERO, grosze
from tariffs.rating.lines import Line
from tariffs.rating.national import NationalRate
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import National, Prices, Service, Services

CUSTOMERS_A_BATCH = 100

logger = logging.getLogger(__name__)


def last_twelve_months(utility_id: int, today: date) -> Period:
    """Return the twelve months that end with the last whole month for which any meter has been read."""
    latest = [
        model.objects.filter(point__utility=utility_id, date__lte=today).aggregate(day=Max("date"))["day"]
        for model in (Reading, IntervalDay)
    ]
    last = month_end(max(filter(None, latest), default=today) + DAY, -1)
    return Period(months_later(last + DAY, -12), last)


@transaction.atomic
def start(version: Tariff, today: date) -> Impact:
    version = locked(Tariff, version.pk)
    Impact.objects.filter(tariff=version).delete()
    year = last_twelve_months(version.decision.utility_id, today)
    impact = Impact.objects.create(
        tariff=version, fingerprint=versions.fingerprint(version), first_date=year.first, last_date=year.last
    )
    customers = Customer.objects.filter(utility=version.decision.utility_id, contracts__start_date__lte=year.last)
    CustomerImpact.objects.bulk_create(
        (CustomerImpact(impact=impact, customer_id=pk) for pk in set(customers.values_list("pk", flat=True))),
        batch_size=5000,
    )
    return impact


class Unpriced(Refusal):
    pass


class Side:
    """One side of the comparison: its tariffs hold on every day, and everything else stays as it was."""

    def __init__(self, versions: Sequence[Tariff]) -> None:
        self.tariffs = [storage.read(version).during(Period.open_ended(EARLIEST_DATE, None)) for version in versions]
        self._changes: dict[Hashable, dict[str, Any] | None] = {}

    def supply(self, real: Supply, contract: Contract, services: list[Service], groups: list[str]) -> Supply | None:
        """Return the real supply under this side's tariffs, or None if they do not price it.

        Each service takes the first tariff that prices all the groups.
        """
        key = (contract.services, contract.distributor_id, *groups)
        if key not in self._changes:
            self._changes[key] = self._instead(real, services, groups)
        changes = self._changes[key]
        return replace(real, **changes) if changes else None

    def _instead(self, real: Supply, services: Sequence[Service], groups: Sequence[str]) -> dict[str, Any] | None:
        tariffs = dict(real.tariffs)
        national = list(real.national)
        for service in services:
            chosen = next((each for each in self.tariffs if _prices(each, service, groups)), None)
            if chosen is None:
                return None
            tariffs[service] = [chosen]
            if chosen.vat_included is not None:  # Gross prices hold only with their own VAT.
                national = [rate for rate in national if rate.kind is not National.VAT]
                national.append(NationalRate(National.VAT, chosen.validity, chosen.vat_included))
        return {"tariffs": tariffs, "national": national, "cuts": {}}


def _prices(content: tariff.Tariff, service: Service, groups: Sequence[str]) -> bool:
    priced = {group.code for group in content.groups if group.priced}
    return service in content.services.each and priced >= set(groups)


class Simulation:
    def __init__(self, impact: Impact) -> None:
        version = impact.tariff
        self.year = impact.period
        self.catalogue = Catalogue()
        self.before = Side(review.predecessors(version))
        self.after = Side([version])
        self.utility_id = version.decision.utility_id
        self.services = Services(version.services).each
        self.groups = {code for each in (version, version.replaces) if each for code in storage.read(each).offers}

    def read(self, rows: Sequence[CustomerImpact]) -> dict[int, list[ContractFacts]]:
        """Load the facts of these customers' contracts, and return them by the customer's id."""

        def days_to_price(facts: ContractFacts) -> Period | None:
            periods = self._periods(facts) if facts.terms else []
            return Period(periods[0].first, periods[-1].last) if periods else None

        contracts = Contract.objects.filter(customer__in=[row.customer_id for row in rows]).order_by("start_date")
        known = loading.load(list(contracts.select_related("customer", "point")), days_to_price)
        return grouped(known.values(), "contract.customer_id")

    def fill(self, row: CustomerImpact, own: Sequence[ContractFacts]) -> None:
        sums: dict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
        pricers = [Pricer(self.catalogue, partial(self._supply, side)) for side in (self.before, self.after)]
        for facts in own:
            periods = self._periods(facts)
            if not periods or not self._own_services(facts.contract):
                continue
            pasts = [facts.issued_before(periods[0].first) for _ in pricers]
            for period in periods:
                try:
                    sides = self._price(facts, period, pricers, pasts)
                except Refusal as refusal:
                    row.problem = row.problem or located(facts.contract.point.code, refusal.messages[0]).to_json()
                    continue
                row.is_newly_priced |= sides[0] is None
                for side, due in enumerate(sides):
                    if due is None:
                        continue
                    for key, net in _net_lines(due):
                        sums[key][side] += net
        row.amounts = [[*key, *(str(grosze(amount)) for amount in amounts)] for key, amounts in sums.items()]

    def _periods(self, facts: ContractFacts) -> list[Period]:
        periods = periods_ending_in(facts.contract, facts.terms, self.year)
        return [period for period in periods if self.groups.intersection(_groups_during(facts, period))]

    def _own_services(self, contract: Contract) -> list[Service]:
        contracted = Services(contract.services).each
        return [each for each in self.services if each in contracted and contract.provider_id(each) == self.utility_id]

    def _supply(self, side: Side, facts: ContractFacts, period: Period) -> Supply:
        groups = _groups_during(facts, period)
        supply = side.supply(
            facts.supply(period, self.catalogue), facts.contract, self._own_services(facts.contract), groups
        )
        if supply is None:
            raise Unpriced("The draft has no prices for: %(groups)s.", groups=groups)
        return supply

    def _price(
        self, facts: ContractFacts, period: Period, pricers: Sequence[Pricer], pasts: Sequence[list[BilledPeriod]]
    ) -> list[PricedPeriod | None]:
        """Return the period under the tariffs before the draft, if they price its groups, and under the draft."""
        after = pricers[1].price(facts, period, pasts[1])
        try:
            return [pricers[0].price(facts, period, pasts[0]), after]
        except Unpriced:
            return [None, after]


def _groups_during(facts: ContractFacts, period: Period) -> list[str]:
    later = [terms.group for first, terms in facts.terms.items() if first in period]
    return list(dict.fromkeys([facts.terms_on(period.first).group, *later]))


def _net_lines(due: PricedPeriod) -> Iterator[tuple[tuple[str, str], Decimal]]:
    """Yield each line's group and charge, with its net amount. One that spans groups is shared by days."""
    segments = due.supply.segments
    for line in due.priced.lines:
        days: Counter[str] = Counter()
        for segment in segments:
            if shared := segment.period.overlap(line.period):
                days[segment.terms.group] += shared.days
        days = days or Counter([segments[0].terms.group])
        for group, count in days.items():
            yield (group, line.charge), _net(line, due.priced.prices) * count / days.total()


def _net(line: Line, prices: Prices) -> Decimal:
    return line.amount * 100 / (100 + (line.vat_percent or 0)) if prices is Prices.GROSS else line.amount


def is_current(impact: Impact) -> bool:
    return impact.fingerprint == versions.fingerprint(impact.tariff)


def price_some(impact: Impact, limit: int) -> int:
    """Price up to `limit` customers that no other worker has locked, and return how many."""
    simulation = Simulation(impact)
    if not is_current(impact):
        impact.delete()  # Half of it would be of another draft.
        return 0
    done = 0
    while done < limit:
        count = _price_batch(impact, simulation, min(limit - done, CUSTOMERS_A_BATCH))
        if not count:
            break
        done += count
    return done


@transaction.atomic
def _price_batch(impact: Impact, simulation: Simulation, size: int) -> int:
    rows = list(impact.customers.filter(is_done=False).select_for_update(skip_locked=True)[:size])
    known = simulation.read(rows)
    for row in rows:
        try:
            simulation.fill(row, known[row.customer_id])
        except (OperationalError, InterfaceError):
            raise
        except Exception as error:  # One customer must not stop the rest.
            logger.exception("Impact %s could not price customer %s.", impact.pk, row.customer_id)
            row.problem = Message("An unexpected error (%(error)s).", error=type(error).__name__).to_json()
        row.is_done = True
    results = ["is_done", "amounts", "is_newly_priced", "problem"]
    CustomerImpact.objects.bulk_create(rows, update_conflicts=True, update_fields=results, unique_fields=["id"])
    return len(rows)
