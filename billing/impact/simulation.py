"""Prices what customers really used under two tariffs, by the same road as a bill run."""

import logging
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Max

from billing.accounts.models import Contract, Customer
from billing.impact.models import CustomerImpact, Impact
from billing.invoices import dossiers
from billing.invoices.carried import Carried
from billing.invoices.dossiers import Dossier
from billing.invoices.drafts import SectionDraft, price_period
from billing.invoices.periods import periods_ending_in
from billing.metering.models import IntervalDay, Reading
from billing.metering.usage import Metered
from decisions.core.messages import Message, Refusal, located
from decisions.core.period import DAY, EARLIEST_DATE, Period, month_end, months_later
from decisions.locks import locked
from tariffs import review, storage, versions
from tariffs.catalogue import Catalogue
from tariffs.models import Tariff
from tariffs.rating import tariff
from tariffs.rating.arithmetic import ZERO, grosze
from tariffs.rating.lines import Line
from tariffs.rating.national import NationalRate
from tariffs.rating.pricing import check_prices
from tariffs.rating.supply import Supply
from tariffs.rating.usage import Intervals
from tariffs.rating.vocabulary import National, Prices, Service, Services

CUSTOMERS_A_BATCH = 100

logger = logging.getLogger(__name__)


def last_twelve_months(utility_id: int, today: date) -> Period:
    """They end with the last whole month that any meter has been read for."""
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


class Side:
    """One of the two worlds: these tariffs hold on every day, and all else stays as it was."""

    def __init__(self, versions: Sequence[Tariff]) -> None:
        self.tariffs = [storage.read(version).during(Period.open_ended(EARLIEST_DATE, None)) for version in versions]
        self._changes: dict[Hashable, dict[str, Any] | None] = {}

    def supply(self, real: Supply, contract: Contract, services: list[Service], groups: list[str]) -> Supply | None:
        """Takes, for each service, the first tariff that prices all the groups. None if there is none."""
        if (key := (contract.services, contract.distributor_id, *groups)) not in self._changes:
            self._changes[key] = self._instead(real, services, groups)
        return replace(real, **changes) if (changes := self._changes[key]) else None

    def _instead(self, real: Supply, services: Sequence[Service], groups: Sequence[str]) -> dict[str, Any] | None:
        tariffs, national = dict(real.tariffs), list(real.national)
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
        version, self.year, self.catalogue = impact.tariff, impact.period, Catalogue()
        self.before, self.after = Side(review.predecessors(version)), Side([version])
        self.utility_id, self.services = version.decision.utility_id, Services(version.services).each
        self.groups = {code for each in (version, version.replaces) if each for code in storage.read(each).offers}

    def read(self, rows: Sequence[CustomerImpact]) -> dict[int, list[Dossier]]:
        """By the customer's id."""

        def days_to_price(dossier: Dossier) -> Period | None:
            periods = self._periods(dossier) if dossier.terms else []
            return Period(periods[0].first, periods[-1].last) if periods else None

        contracts = Contract.objects.filter(customer__in=[row.customer_id for row in rows])
        found: dict[int, list[Dossier]] = defaultdict(list)
        for dossier in dossiers.load(list(contracts.select_related("customer", "point")), days_to_price).values():
            found[dossier.contract.customer_id].append(dossier)
        return found

    def fill(self, row: CustomerImpact, own: Sequence[Dossier]) -> None:
        sums: dict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
        shared: dict[tuple[object, ...], list[SectionDraft]] = defaultdict(list)
        for dossier in own:
            contract, periods = dossier.contract, self._periods(dossier)
            carried = [Carried(dossier, before=periods[0].first) for _ in range(2)] if periods else []
            for period in periods:
                invoice = (period.last, contract.customer.joint_invoice or contract.pk)
                try:
                    sides = self._price(dossier, period, carried, [shared[side, *invoice] for side in (0, 1)])
                except Refusal as refusal:
                    row.problem = row.problem or located(contract.point.code, refusal.messages[0]).to_json()
                    continue
                row.is_newly_priced |= bool(sides[1] and not sides[0])
                for side, sections in enumerate(sides):
                    shared[side, *invoice] += sections
                    for section in sections:
                        only = len(parts := section.supply.parts) == 1 and parts[0].terms.group
                        for line in section.priced.lines:
                            group = only or _group_on(dossier, line.period.first)
                            sums[group, line.charge][side] += _net(line, section.priced.prices)
        row.amounts = [[*key, *(str(grosze(amount)) for amount in amounts)] for key, amounts in sums.items()]

    def _periods(self, dossier: Dossier) -> list[Period]:
        periods = periods_ending_in(dossier.contract, dossier.terms, self.year)
        return [period for period in periods if self.groups.intersection(_groups_during(dossier, period))]

    def _price(
        self, dossier: Dossier, period: Period, carried: Sequence[Carried], shared: Sequence[list[SectionDraft]]
    ) -> list[list[SectionDraft]]:
        contract, real, groups = (
            dossier.contract,
            dossier.supply(period, self.catalogue),
            _groups_during(dossier, period),
        )
        services = [s for s in self.services if s in real.tariffs and contract.provider_id(s) == self.utility_id]
        if not services:
            return [[], []]
        before, after = (side.supply(real, contract, services, groups) for side in (self.before, self.after))
        if after is None:
            raise Refusal("The draft has no prices for: %(groups)s.", groups=groups)
        for supply in filter(None, (before, after)):
            check_prices(supply.parts)
        sides: list[list[SectionDraft]] = []
        intervals: dict[Period, Metered] = {}  # Unlike registers, they read the same under any tariff.
        for supply, own, others in zip((before, after), carried, shared, strict=True):  # type: ignore[assignment]
            sides.append(price_period(own, supply.by_metering(), others, self.catalogue, intervals) if supply else [])
            intervals = {e.supply.period: e.metered for e in sides[0] if isinstance(e.metered.usage, Intervals)}
        return sides


def _group_on(dossier: Dossier, day: date) -> str:
    return dossier.terms[max((first for first in dossier.terms if first <= day), default=min(dossier.terms))].group


def _groups_during(dossier: Dossier, period: Period) -> list[str]:
    later = [terms.group for first, terms in dossier.terms.items() if first in period]
    return list(dict.fromkeys([_group_on(dossier, period.first), *later]))


def _net(line: Line, prices: Prices) -> Decimal:
    return line.amount * 100 / (100 + (line.vat_percent or 0)) if prices is Prices.GROSS else line.amount


def is_current(impact: Impact) -> bool:
    return impact.fingerprint == versions.fingerprint(impact.tariff)


def price_some(impact: Impact, limit: int) -> int:
    """Takes up to `limit` customers that no other worker has in hand, and says how many."""
    simulation = Simulation(impact)
    if not is_current(impact):
        impact.delete()  # Half of it would be of another draft.
        return 0
    done = 0
    while done < limit and (count := _price_batch(impact, simulation, min(limit - done, CUSTOMERS_A_BATCH))):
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
