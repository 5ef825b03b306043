"""Whose invoices must be priced again. Every write to a fact leaves a row of history, and that is the mark.

Marking too many only costs time. Marking too few is what `verify` exists to catch.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache

from django.db import connection
from django.db.models import Min

from billing.accounts.models import (
    Circumstance,
    Contract,
    ContractTerms,
    Customer,
    JointBilling,
    OpeningBalance,
    SpecialRate,
)
from billing.invoices.models import Discrepancy, ReplayMark
from billing.metering.models import IntervalDay, Meter, Reading
from common.period import EARLIEST_DATE, LATEST_DATE
from common.web.queries import array_text
from decisions.history.records import Audited
from decisions.models import Decision
from tariffs.models import MarketPrices, NationalRate, Tariff

# The ways from a row of history, `h`, to the marks, `m`, of the customers whom it concerns.
_MARK = "JOIN invoices_replaymark m ON m.customer_id"
_CUSTOMER = f"{_MARK} = h.customer_id"
_POINT = f"JOIN accounts_contract c ON c.point_id = h.point_id {_MARK} = c.customer_id"
_CONTRACT = f"""JOIN accounts_contract own ON own.id = h.contract_id
    JOIN accounts_contract c ON c.point_id = own.point_id {_MARK} = c.customer_id"""
_UTILITY = f"JOIN accounts_customer c ON c.utility_id = h.history_utility_id {_MARK} = c.id"
_DISTRIBUTOR = f"JOIN accounts_contract c ON c.distributor_id = h.history_utility_id {_MARK} = c.customer_id"
_EVERYONE = "CROSS JOIN invoices_replaymark m"
# A reading changes every day since its register's last real one, whatever a bill took from those days.
_SINCE_LAST_READING = """(SELECT max(r.date) + 1 FROM metering_reading r
    WHERE (r.point_id, r.register) = ({row}.point_id, {row}.register) AND r.date < {row}.date
    AND r.kind <> 'estimated')"""
_IS_APPROVED = "h.status IN ('approved', 'superseded')"


@dataclass(frozen=True)
class Fact:
    model: type[Audited]
    ways: tuple[str, ...]
    first_day: str | None  # SQL for the first day that a {row} can affect. None or NULL: any day.
    condition: str = "true"


# All that a price depends on. A test fails for a model with history that is neither here nor declared to be no fact.
FACTS = [
    Fact(Reading, (_POINT,), _SINCE_LAST_READING),
    Fact(IntervalDay, (_POINT,), "{row}.date"),
    Fact(Meter, (_POINT,), "{row}.installed_date"),
    Fact(Contract, (_POINT, _CUSTOMER), "{row}.start_date - 1"),  # The last tenant may lose or gain a peak.
    Fact(ContractTerms, (_CONTRACT,), "{row}.valid_from"),
    Fact(SpecialRate, (_CONTRACT,), "{row}.valid_from"),
    Fact(Circumstance, (_CONTRACT,), "{row}.valid_from"),
    Fact(OpeningBalance, (_CONTRACT,), "{row}.date"),
    Fact(Customer, (f"{_MARK} = h.id",), None),
    Fact(JointBilling, (_CUSTOMER,), "{row}.valid_from"),
    Fact(MarketPrices, (_UTILITY,), "{row}.date"),
    Fact(Tariff, (_UTILITY, _DISTRIBUTOR), "{row}.valid_from", _IS_APPROVED),
    Fact(Decision, (_UTILITY, _DISTRIBUTOR), "{row}.introduction_date"),
    Fact(NationalRate, (_EVERYONE,), "{row}.valid_from", f"{_IS_APPROVED} AND NOT starts_with(h.kind, 'interest')"),
]


def _changes(fact: Fact, way: str, scope: str) -> str:
    table = fact.model.history.model._meta.db_table
    day = f"DATE '{EARLIEST_DATE}'"
    if fact.first_day:
        # A change may have moved the date, so the earliest that the record ever had counts.
        first_day = f"coalesce({fact.first_day}, {day})"
        earliest = f"SELECT min({first_day.format(row='ever')}) FROM {table} ever WHERE ever.id = h.id"
        day = f"CASE WHEN h.history_type = '~' THEN ({earliest}) ELSE {first_day.format(row='h')} END"
    return f"""SELECT m.customer_id, {day} AS day, m.relies_until FROM {table} h {way}
        WHERE h.history_date > m.checked_at AND h.history_date >= %(since)s AND {fact.condition} AND {scope}"""


@cache
def _statement(scope: str) -> str:
    selects = [_changes(fact, way, scope) for fact in FACTS for way in fact.ways]
    selects.append(
        f"""SELECT customer_id, stale_from, DATE '{LATEST_DATE}' FROM invoices_replaymark m
        WHERE stale_from IS NOT NULL AND {scope}"""
    )
    return f"SELECT customer_id, min(day) FROM ({' UNION ALL '.join(selects)}) c WHERE day <= relies_until GROUP BY 1"


def _changed(scope: str, **values: object) -> dict[int, date]:
    with connection.cursor() as cursor:
        cursor.execute(_statement(scope), values)  # type: ignore[arg-type]
        return dict(cursor.fetchall())


def changed_days(customer_ids: Collection[int]) -> dict[int, date]:
    """Return the first day whose facts changed since they were last looked at, for those whose invoices rest on it."""
    since = ReplayMark.objects.filter(customer__in=customer_ids).aggregate(since=Min("checked_at"))["since"]
    if since is None:
        return {}
    return _changed("m.customer_id = ANY(%(ids)s::bigint[])", ids=array_text(customer_ids), since=since)


def changed_since(since: datetime | None) -> dict[int, date]:
    """Return the same for all customers, from the changes that were made since that moment."""
    return _changed("true", since=since or "-infinity")


def with_flagged(changed: Mapping[int, date], customer_ids: Collection[int]) -> dict[int, date]:
    """Add the days of invoices that await correction, since later periods must not open on those."""
    flags = Discrepancy.objects.filter(invoice__customer__in=customer_ids)
    days = dict(changed)
    for customer_id, day in flags.order_by().values_list("invoice__customer").annotate(Min("invoice__first_date")):
        days[customer_id] = min(day, days.get(customer_id, day))
    return days


def note_issued(issued: Collection[tuple[int, date, date | None]], as_of: datetime) -> None:
    """Record new invoices, each as its customer's id, the last day that it relies on, and any change that was seen."""
    if not issued:
        return
    customers, horizons, changes = zip(*issued, strict=True)
    with connection.cursor() as cursor:
        cursor.execute(
            """INSERT INTO invoices_replaymark AS m (customer_id, checked_at, relies_until, stale_from)
            SELECT customer, %s, max(horizon), min(changed)
            FROM unnest(%s::bigint[], %s::date[], %s::date[]) AS issued (customer, horizon, changed) GROUP BY customer
            ON CONFLICT (customer_id) DO UPDATE SET checked_at = EXCLUDED.checked_at,
                relies_until = greatest(m.relies_until, EXCLUDED.relies_until),
                stale_from = least(m.stale_from, EXCLUDED.stale_from)""",
            [as_of, array_text(customers), array_text(horizons), array_text(day or "NULL" for day in changes)],
        )


def note_reviewed(customer_id: int, relies_until: date, as_of: datetime) -> None:
    ReplayMark.objects.filter(customer=customer_id).update(checked_at=as_of, relies_until=relies_until, stale_from=None)


def mark(customer_id: int) -> None:
    """Have all of a customer's invoices priced again, for a cause that leaves no history."""
    ReplayMark.objects.filter(customer=customer_id).update(stale_from=EARLIEST_DATE)
