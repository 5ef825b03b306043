"""All that pricing needs to know about many contracts, read in a fixed number of queries."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import connection

from billing.accounts.models import Contract, ContractTerms, OpeningBalance, SpecialRate
from billing.invoices.models import Invoice, Section
from billing.invoices.periods import billing_periods
from billing.metering import records
from billing.metering.meters import Meters
from billing.metering.records import Records
from decisions.core.period import DAY, Period
from decisions.queries import array_text, grouped
from tariffs.catalogue import Catalogue
from tariffs.rating import supply
from tariffs.rating.lots import Lot
from tariffs.rating.terms import Terms
from tariffs.rating.vocabulary import Services

_BILLED = """SELECT contract_id, lower(days), upper(days) - 1 FROM (
    SELECT contract_id, unnest(range_agg(daterange(first_date, last_date, '[]'))) AS days
    FROM invoices_billeddays WHERE contract_id = ANY(%s::bigint[]) GROUP BY contract_id) merged"""
# A year back, for the yearly use and the chart. Only those that can touch a due period need their readings.
_PAST = """SELECT b.point_id, b.contract_id, b.first_date, b.last_date, s.kwh, s.closing,
        CASE WHEN b.last_date >= first - 1 THEN s.readings END
    FROM unnest(%s::bigint[], %s::date[]) AS wanted (point, first)
    JOIN invoices_billeddays b ON b.point_id = point AND b.last_date >= first - 366
    JOIN invoices_section s ON s.id = b.section_id ORDER BY b.first_date"""


_NO_METERS = Meters()


class Past(NamedTuple):
    """A section that stands, or one that has just been priced."""

    contract_id: int
    period: Period
    kwh: dict[str, Decimal]
    closing: Sequence[Lot]
    readings: Sequence[dict[str, Any]] = ()


@dataclass
class Dossier:
    contract: Contract
    terms: dict[date, Terms]
    special: list[supply.SpecialRate]
    balances: list[OpeningBalance]
    billed: list[Period] = field(default_factory=list)
    forecasts: list[Section] = field(default_factory=list)  # That stand.
    past: list[Past] = field(default_factory=list)  # At its point, under other contracts too.
    records: Records = field(default_factory=lambda: Records(_NO_METERS))

    def supply(self, period: Period, catalogue: Catalogue) -> supply.Supply:
        contract = self.contract
        providers = tuple((each, contract.provider_id(each)) for each in Services(contract.services).each)
        tariffs, cuts = catalogue.of_providers(providers)
        return supply.Supply(
            period,
            self.terms,
            tariffs,
            catalogue.national,
            contract.start_date,
            self.special,
            cuts=cuts,
            counted_from=self._counted_from(period.first),
        )

    def billing_period_on(self, day: date) -> Period | None:
        return next((each for each in billing_periods(self.contract, self.terms) if day in each), None)

    def _counted_from(self, day: date) -> date | None:
        """A period resumes inside a month under the next customer, or when an ended contract is extended."""
        if day.day == 1:
            return None
        if day == self.contract.start_date and day - DAY in self.records.contract_ends:
            return day.replace(day=1)
        first = self.contract.first_day_here
        whole = self.billing_period_on(day) if day > first else None
        return max(whole.first, first) if whole else None

    def unbilled(self, to_date: date) -> Period | None:
        """From the first day that is not billed."""
        if (first := self.contract.first_day_here) > (last := min(to_date, self.contract.period.last)):
            return None
        left = Period(first, last).without(self.billed)
        return Period(left[0].first, last) if left else None


def load(
    contracts: Sequence[Contract],
    days_to_price: Callable[[Dossier], Period | None],
    for_checks: bool = False,
    readings_after: timedelta = DAY * 0,
) -> dict[int, Dossier]:
    """By the contract's id. `days_to_price` sees a dossier's terms and billed days, and says what else to read."""
    ids = [contract.pk for contract in contracts]
    terms = grouped(ContractTerms.objects.filter(contract__in=ids), "contract_id")
    special = grouped(SpecialRate.objects.filter(contract__in=ids), "contract_id")
    balances = grouped(OpeningBalance.objects.filter(contract__in=ids), "contract_id")
    dossiers = {
        each.pk: Dossier(
            each,
            {row.valid_from: row.as_value() for row in terms[each.pk]},
            [row.as_value() for row in special[each.pk]],
            balances[each.pk],
        )
        for each in contracts
    }
    for contract_id, first, last in _fetch(_BILLED, ids):
        dossiers[contract_id].billed.append(Period(first, last))
    wanted: dict[int, Period] = {}
    for dossier in dossiers.values():
        if days := days_to_price(dossier):
            other = wanted.get(dossier.contract.point_id, days)
            wanted[dossier.contract.point_id] = Period(min(days.first, other.first), max(days.last, other.last))
    by_point, past = records.load(wanted, for_checks, readings_after), _past(wanted)
    for dossier in dossiers.values():
        if (point_id := dossier.contract.point_id) in wanted:
            dossier.records, dossier.past = by_point[point_id], past[point_id]
    forecasts = Section.objects.filter(contract__in=ids, point=None, invoice__kind=Invoice.Kind.FORECAST)
    forecasts = forecasts.exclude(invoice__corrections__correction=Invoice.Correction.ZERO)
    for section in forecasts.select_related("invoice").prefetch_related("lines"):
        dossiers[section.contract_id or 0].forecasts.append(section)
    return dossiers


def _fetch(statement: str, *arrays: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, list(map(array_text, arrays)))
        return list(cursor.fetchall())


def _past(wanted: dict[int, Period]) -> dict[int, list[Past]]:
    found: dict[int, list[Past]] = {point_id: [] for point_id in wanted}
    for point_id, contract_id, first, last, kwh, closing, readings in _fetch(
        _PAST, wanted, (days.first for days in wanted.values())
    ):
        by_zone = {zone: Decimal(value) for zone, value in json.loads(kwh).items()}
        lots = [Lot(**lot) for lot in json.loads(closing)]
        found[point_id].append(Past(contract_id, Period(first, last), by_zone, lots, json.loads(readings or "[]")))
    return found
