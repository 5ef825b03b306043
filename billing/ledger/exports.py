"""Every customer's balance and interest, for other systems."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from billing.accounts.models import Customer
from billing.ledger import interest
from billing.ledger.account import Account
from billing.ledger.models import Entry
from common.messages import Message, Refusal, located
from common.web.queries import grouped
from tariffs.rating.national import NationalRate

CUSTOMERS_AT_ONCE = 2000


@dataclass
class Export:
    rows: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    utility_ids: set[int] = field(default_factory=set)


def export_accounts(balance_date: date, interest_date: date, national: Sequence[NationalRate]) -> Export:
    """List all customers. Where a rate is missing, the interest is None and a warning says why."""
    export = Export()
    for customer, account in _accounts():
        try:
            earned = interest.earned_by(interest_date, account, customer, national)
        except Refusal as refusal:
            earned = None
            export.warnings += [located(f"{customer.utility.slug} {customer.code}", each) for each in refusal.messages]
        export.utility_ids.add(customer.utility_id)
        export.rows.append(
            {
                "utility": customer.utility.slug,
                "customer": customer.code,
                "balance": account.balance_without_interest(balance_date),
                "interest": earned,
            }
        )
    return export


def _accounts() -> Iterator[tuple[Customer, Account]]:
    customers = list(Customer.objects.prefetch_related("utility").order_by("utility__slug", "code"))
    for start in range(0, len(customers), CUSTOMERS_AT_ONCE):
        batch = customers[start : start + CUSTOMERS_AT_ONCE]
        entries = grouped(Entry.objects.filter(customer__in=batch).select_related("transfer"), "customer_id")
        for customer in batch:
            yield customer, Account(entries[customer.pk])
