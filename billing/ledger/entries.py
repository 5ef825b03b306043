"""Writing to a customer's account. Nothing is changed or removed: a mistake is reversed."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import F, OuterRef, Q, Subquery, Sum, Window

from billing.accounts.models import Customer
from billing.ledger.models import Entry, Transfer
from common.messages import Message, Refusal, located
from common.web.locks import locked
from decisions.history import bulk
from decisions.history.context import current
from tariffs.rating.lines import NO_MONEY

REVERSIBLE = (Entry.Kind.PAYMENT, Entry.Kind.REFUND, Entry.Kind.INTEREST, Entry.Kind.OPENING)


def key_of(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", text.upper())


def balance_of(customer: Customer) -> Decimal:
    last: Decimal | None = customer.entries.values_list("balance", flat=True).last()
    return NO_MONEY if last is None else last


def balances_of(customer_ids: Collection[int]) -> dict[int, Decimal]:
    last = Entry.objects.filter(customer=OuterRef("pk")).order_by("-pk").values("balance")[:1]
    rows = Customer.objects.filter(pk__in=customer_ids).order_by().values_list("pk", Subquery(last))
    return {pk: NO_MONEY if balance is None else balance for pk, balance in rows}


def add_all(new: Sequence[Entry], utility_id: int) -> None:
    """Store new entries. The caller must hold the customers' locks, and must have set each entry's balance."""
    for entry in new:
        entry.reference_key = key_of(entry.reference)
        entry.entered_by_id = current().user_id
    bulk.insert(new, utility_id)


@transaction.atomic(savepoint=False)
def add(customer: Customer, kind: str, day: date, amount: Decimal, reference: str = "", **fields: Any) -> Entry:
    locked(Customer, customer.pk)
    entry = Entry(customer=customer, kind=kind, date=day, amount=amount, reference=reference, **fields)
    entry.balance = balance_of(customer) + amount
    entry.note = current().reason
    add_all([entry], customer.utility_id)
    return entry


@transaction.atomic
def refund(customer: Customer, day: date, amount: Decimal) -> Entry:
    customer_now = locked(Customer, customer.pk)
    overpaid = max(-balance_of(customer_now), NO_MONEY)
    if amount > overpaid:
        raise Refusal("Only an overpayment can be refunded, and it is %(amount)s zł.", amount=overpaid)
    return add(customer, Entry.Kind.REFUND, day, amount)


@transaction.atomic
def reverse(entry: Entry, day: date) -> None:
    """Add an entry that cancels this one. A payment from a statement goes back to the transfers that wait."""
    transfer = locked(Transfer, entry.transfer_id) if entry.transfer_id else None
    locked(Customer, entry.customer_id)
    if entry.kind not in REVERSIBLE or Entry.objects.filter(reverses=entry).exists():
        raise Refusal("This entry cannot be reversed, or already is. An invoice is changed by a correction.")
    add(entry.customer, Entry.Kind.REVERSAL, day, -entry.amount, reverses=entry)
    if transfer:
        transfer.status = Transfer.Status.WAITING
        transfer.doubt = Message("Its booking was reversed.").to_json()
        transfer.save()


def problems(utility_id: int | None) -> Iterator[Message]:
    own = Entry.objects.filter(Q(customer__utility=utility_id) if utility_id else Q())
    running = own.annotate(total=Window(Sum("amount"), partition_by="customer", order_by="pk"))
    for entry in running.exclude(balance=F("total")).select_related("customer__utility")[:100]:
        cause = Message("The balance after “%(entry)s” is not the sum of the account's entries.", entry=str(entry))
        yield located(entry.customer.utility.slug, cause)
    standing = Sum("entries__amount", filter=Q(entries__reversal=None), default=0)
    transfers = Transfer.objects.filter(Q(utility=utility_id) if utility_id else Q()).annotate(booked=standing)
    is_right = Q(status=Transfer.Status.BOOKED, booked=-F("amount")) | (~Q(status=Transfer.Status.BOOKED) & Q(booked=0))
    for transfer in transfers.exclude(is_right)[:100]:
        yield located(
            transfer.utility.slug, Message("The transfer of %(transfer)s is not booked once.", transfer=str(transfer))
        )
