"""Reads the facts of many contracts in a fixed number of queries."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection
from django.db.models import Exists, OuterRef, Q

from billing.accounts.joint import JointDays, joint_days
from billing.accounts.models import (
    Circumstance,
    Contract,
    ContractTerms,
    JointBilling,
    OpeningBalance,
    ReportedChange,
    SpecialRate,
)
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.invoices.models import Invoice, Section
from billing.metering.timeline import records
from billing.metering.timeline.point import Tenancy, Timeline
from common.messages import Refusal
from common.period import DAY, LATEST_DATE, Period, month_end
from common.web.queries import array_text, grouped, read_together
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.quantities.usage import add_up
from tariffs.rating.vocabulary import Zone

# Each contract's invoiced days, and the first of those that a change of that date may have made stale.
_BILLED = """SELECT contract_id, lower(days), upper(days) - 1, stale FROM (
    SELECT contract_id, unnest(range_agg(daterange(first_date, last_date, '[]'))) AS days,
        min(first_date) FILTER (WHERE coalesce(relies_until, 'infinity') >= changed) AS stale
    FROM unnest(%s::bigint[], %s::date[]) AS wanted (contract, changed)
    JOIN invoices_billeddays ON contract_id = contract GROUP BY contract_id) merged"""
# From a year before the invoice that holds `first`, for the yearly use and the chart.
_ISSUED = """SELECT b.contract_id, s.invoice_id, b.first_date, b.last_date, s.kwh, coalesce(b.closing, s.closing)
    FROM unnest(%s::bigint[], %s::date[]) AS wanted (point, first),
    LATERAL (SELECT least(first, min(i.first_date)) AS start FROM invoices_billeddays later
        JOIN invoices_section own ON own.id = later.section_id JOIN invoices_invoice i ON i.id = own.invoice_id
        WHERE later.point_id = point AND later.last_date >= first) reach
    JOIN invoices_billeddays b ON b.last_date >= start - 366
    JOIN invoices_section s ON s.id = b.section_id
    WHERE b.point_id = point ORDER BY b.first_date"""

DaysToPrice = Callable[[ContractFacts], Period | None]


def load(
    contracts: Sequence[Contract],
    days_to_price: DaysToPrice,
    changed: Mapping[int, date] | None = None,
    for_checks: bool = False,
) -> dict[int, ContractFacts]:
    """Return the facts by the contract's id. Each contract comes with its customer and its point.

    `days_to_price` sees a contract's terms and billed days, and says for which days to read the rest.
    `changed` is for a replay. It gives the first day whose facts have changed, by the customer's id.
    """
    known = _agreements(contracts)
    _add_billed_days(known, changed or {})
    asked = {contract.pk: known[contract.pk] for contract in contracts}
    for facts in asked.values():
        facts.days = days_to_price(facts)
    if changed is not None:
        for facts in asked.values():
            _include_renewed(facts)
    _add_history(list(known.values()), for_checks)
    _add_forecasts(known)
    return asked


def _agreements(asked: Sequence[Contract]) -> dict[int, ContractFacts]:
    """Read the contracts, the others at their points, and all of a customer who is billed jointly."""
    customers = {contract.customer_id: contract.customer for contract in asked}
    changes = grouped(JointBilling.objects.filter(customer__in=customers), "customer_id")
    joint = {pk: joint_days(customer, changes[pk]) for pk, customer in customers.items()}
    joint_points = Contract.objects.filter(customer__in=[pk for pk in joint if joint[pk].invoice]).values("point")
    related = Contract.objects.filter(Q(point__in=[each.point_id for each in asked]) | Q(point__in=joint_points))
    contracts = [*asked, *related.exclude(pk__in=[each.pk for each in asked]).select_related("customer", "point")]
    ids = [contract.pk for contract in contracts]
    terms = grouped(ContractTerms.objects.filter(contract__in=ids), "contract_id")
    kinds = (SpecialRate, OpeningBalance, Circumstance, ReportedChange)
    rare = read_together(*(kind.objects.filter(contract__in=ids) for kind in kinds))
    special, balances, circumstances, reported = (grouped(rows, "contract_id") for rows in rare)
    known = {}
    at_point: dict[int, list[ContractFacts]] = defaultdict(list)
    of_customer: dict[int, list[ContractFacts]] = defaultdict(list)
    for contract in sorted(contracts, key=lambda each: each.start_date):
        facts = known[contract.pk] = ContractFacts(
            contract,
            {row.valid_from: row.as_value() for row in terms[contract.pk]},
            [row.as_value() for row in special[contract.pk]],
            balances[contract.pk],
            joint.get(contract.customer_id, JointDays()),
            circumstances=[row.as_value() for row in circumstances[contract.pk]],
            reported_changes=reported[contract.pk],
            at_point=at_point[contract.point_id],
        )
        facts.at_point.append(facts)
        of_customer[contract.customer_id].append(facts)
    for facts in known.values():
        if facts.joint.invoice:
            facts.other_points = [each for each in of_customer[facts.contract.customer_id] if each is not facts]
    return known


def _add_billed_days(known: Mapping[int, ContractFacts], changed: Mapping[int, date]) -> None:
    days = (changed.get(facts.contract.customer_id, "NULL") for facts in known.values())
    stale: dict[int, date] = {}
    for contract_id, first, last, first_stale in _fetch(_BILLED, known, days):
        known[contract_id].billed.append(Period(first, last))
        customer_id = known[contract_id].contract.customer_id
        stale[customer_id] = min(first_stale or LATEST_DATE, stale.get(customer_id, LATEST_DATE))
    for facts in known.values():
        facts.stale_from = stale.get(facts.contract.customer_id, LATEST_DATE)


def days_to_replay(facts: ContractFacts, last: date) -> Period | None:
    """Return the days until that one, from the first that is not invoiced or whose invoice may be stale."""
    firsts = [each.first for each in facts.unbilled(last)]
    firsts += [max(each.first, facts.stale_from) for each in facts.billed if each.last >= facts.stale_from]
    last = min(last, facts.contract.period.last)
    return Period(min(firsts), last) if firsts and min(firsts) <= last else None


def _include_renewed(facts: ContractFacts) -> None:
    """A contract opens on what the one that it renews should have left."""
    renewed = facts.renews if facts.days else None
    while renewed:
        renewed.days = days_to_replay(renewed, renewed.contract.period.last)
        renewed = renewed.renews


def _add_history(known: Sequence[ContractFacts], for_checks: bool) -> None:
    """Read the invoiced periods and the timelines of every point that is priced, or is billed with one that is."""
    wanted: dict[int, Period] = {}
    for facts in known:
        if facts.days:
            _widen(wanted, facts, facts.days)
    _widen_for_joint_points(wanted, known)
    by_id = {facts.contract.pk: facts for facts in known}
    for contract_id, invoice_id, first, last, kwh, closing in _fetch(
        _ISSUED, wanted, (days.first for days in wanted.values())
    ):
        by_zone = {Zone(zone): Decimal(value) for zone, value in json.loads(kwh).items()}
        balances = [ExportBalance(**each) for each in json.loads(closing)]
        _add_issued(by_id[contract_id], BilledPeriod(Period(first, last), by_zone, balances, invoice_id))
    for facts in known:
        for each in facts.issued if facts.days else ():
            if facts.days and each.period.overlap(facts.days):
                _widen(wanted, facts, each.period)
    _widen_for_joint_points(wanted, known)
    by_point = records.load(wanted, for_checks)
    timelines: dict[int, Timeline] = {}
    for facts in known:
        point_id = facts.contract.point_id
        if point_id in wanted:
            if point_id not in timelines:
                timelines[point_id] = Timeline(by_point[point_id], list(map(_tenancy, facts.at_point)))
            facts.timeline = timelines[point_id]


def _widen(wanted: dict[int, Period], facts: ContractFacts, days: Period) -> None:
    point_id = facts.contract.point_id
    before = wanted.get(point_id, days)
    wanted[point_id] = Period(min(days.first, before.first), max(days.last, before.last))


def _widen_for_joint_points(wanted: dict[int, Period], known: Collection[ContractFacts]) -> None:
    joint = [facts for facts in known if facts.other_points]
    for own in grouped(joint, "contract.customer_id").values():
        priced = [wanted[facts.contract.point_id] for facts in own if facts.days]
        if priced:
            months = Period(min(priced).first.replace(day=1), month_end(max(days.last for days in priced)))
            for facts in own:
                _widen(wanted, facts, months)


def _add_issued(facts: ContractFacts, issued: BilledPeriod) -> None:
    """An invoice of the first release may have several sections for one period."""
    previous = facts.issued[-1] if facts.issued else None
    if previous and previous.invoice_id == issued.invoice_id and previous.period.last + DAY == issued.period.first:
        period = Period(previous.period.first, issued.period.last)
        facts.issued[-1] = issued._replace(period=period, kwh=add_up([previous.kwh, issued.kwh]))
    else:
        facts.issued.append(issued)


def _tenancy(facts: ContractFacts) -> Tenancy:
    contract = facts.contract
    start = contract.start_date
    closes_on_first_day = start == contract.end_date
    if start == month_end(start) and not contract.by_readings:
        with suppress(Refusal):
            closes_on_first_day |= (facts.terms_on(start).billing_months or 1) == 1
    regroups = False
    if start + DAY in facts.terms:
        first = facts.terms_on(start)
        second = facts.terms_on(start + DAY)
        regroups = (first.group, first.settlement) != (second.group, second.settlement)
    settled = [
        max(day, start) for day, terms in facts.terms.items() if terms.settlement and day <= contract.period.last
    ]
    prosumer_from = min(settled, default=None)
    return Tenancy(contract.period, contract.first_day_here, closes_on_first_day, regroups, facts.billed, prosumer_from)


def _add_forecasts(known: Mapping[int, ContractFacts]) -> None:
    """A forecast's section has a contract but no point."""
    is_replaced = Exists(Invoice.objects.filter(previous=OuterRef("invoice")))
    standing = Section.objects.filter(~is_replaced, contract__in=list(known), point=None)
    for section in standing.select_related("invoice__corrects").prefetch_related("lines"):
        known[section.contract_id or 0].forecasts.append(section)


def _fetch(statement: str, *arrays: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, list(map(array_text, arrays)))
        return list(cursor.fetchall())
