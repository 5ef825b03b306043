"""Interest notes for what was paid late, and reminders of what is overdue."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, Subquery
from django.template.loader import render_to_string
from django.utils import translation

from billing.accounts import parties
from billing.accounts.models import Customer
from billing.ledger import entries
from billing.ledger.account import Account, Debt
from billing.ledger.interest import Accrual, accruals, last_day_to_pay, on_payments
from billing.ledger.models import Entry, Notice
from common.messages import Refusal
from common.web.locks import locked
from decisions.history import chain
from decisions.models import Utility
from tariffs.rating.lines import NO_MONEY
from tariffs.rating.national import NationalRate

REMINDER_TERM = timedelta(days=7)
BETWEEN_REMINDERS = timedelta(days=30)
logger = logging.getLogger(__name__)
_PREFIXES = {Notice.Kind.INTEREST: "NO", Notice.Kind.REMINDER: "WZ"}
Row = dict[str, Any]


def _row(debt: Debt, **values: object) -> Row:
    name = debt.entry.reference or "saldo początkowe"
    return {
        "debt": debt.entry.pk,
        "document": name,
        "due": str(debt.due_date),
        **{key: str(value) for key, value in values.items()},
    }


def _accrued(debt: Debt, each: Accrual) -> Row:
    days = {"first": each.days.first, "last": each.days.last, "days": each.days.days}
    return _row(debt, amount=each.amount, percent=each.percent, interest=each.interest, **days)


def interest_due(customer: Customer, national: Sequence[NationalRate]) -> list[Row]:
    """Return the rows of the next note: the interest on late payments, less what earlier notes charged.

    A fact that came late may have moved a payment to another debt, so too much noted on one counts against the others.
    """
    account = Account(customer.entries.select_related("transfer"))
    # By document, because a debt whose date was mended is a new entry.
    documents = {entry.pk: entry.reference_key or entry.pk for entry in account.entries}
    earned: dict[str | int, list[Row]] = defaultdict(list)
    for pk, debt in account.debts.items():
        earned[documents[pk]] += [_accrued(debt, each) for each in on_payments(debt, customer, national)]
    noted: dict[str | int, list[Row]] = defaultdict(list)
    for notice in customer.notices.filter(kind=Notice.Kind.INTEREST).exclude(entry__in=account.reversed):
        for row in notice.rows:
            noted[documents[row["debt"]]].append(row)
    found = []
    for document in dict.fromkeys([*earned, *noted]):
        before = total(noted[document], "interest")
        if total(earned[document], "interest") == before:
            continue
        found += earned[document]
        if before:
            heading = {key: noted[document][0][key] for key in ("debt", "document", "due")}
            found.append(heading | {"interest": str(-before)})
    return found if total(found, "interest") > 0 else []


def total(rows: Sequence[Row], key: str) -> Decimal:
    return sum((Decimal(row[key]) for row in rows), NO_MONEY)


def _issue(
    customer: Customer, kind: Notice.Kind, today: date, due_date: date, amount: Decimal, rows: list[Row]
) -> Notice:
    count = Notice.objects.filter(customer__utility=customer.utility_id, kind=kind, date__year=today.year).count()
    notice = Notice(customer=customer, kind=kind, date=today, due_date=due_date, amount=amount, rows=rows)
    notice.number = f"{_PREFIXES[kind]}/{today.year}/{count + 1:05}"
    notice.seller = parties.seller(customer)
    notice.buyer = parties.buyer(customer)
    if kind is Notice.Kind.INTEREST:
        notice.entry = entries.add(customer, Entry.Kind.INTEREST, today, amount, notice.number, due_date=due_date)
    notice.save()
    chain.enter({notice: customer.utility_id})
    return notice


def _locked_customer(customer: Customer) -> Customer:
    locked(Utility, customer.utility_id)  # For the number.
    return locked(Customer, customer.pk)


@transaction.atomic
def issue_interest_note(customer: Customer, today: date, national: Sequence[NationalRate]) -> Notice:
    customer = _locked_customer(customer)
    rows = interest_due(customer, national)
    if not rows:
        raise Refusal("No interest is due: nothing was paid late since the last note.")
    due_date = today + timedelta(days=customer.utility.payment_days)
    return _issue(customer, Notice.Kind.INTEREST, today, due_date, total(rows, "interest"), rows)


@transaction.atomic
def issue_reminder(customer: Customer, today: date, national: Sequence[NationalRate]) -> Notice:
    customer = _locked_customer(customer)
    rows = []
    for debt in Account(customer.entries.select_related("transfer")).open:
        if last_day_to_pay(debt) < today:
            accrued = accruals(debt, debt.left, today, customer, national)
            interest = sum((each.interest for each in accrued), NO_MONEY)
            rows.append(_row(debt, amount=debt.left, interest=interest))
    if not rows:
        raise Refusal("Nothing is overdue.")
    if customer.notices.filter(kind=Notice.Kind.REMINDER, due_date__gte=today, amount=total(rows, "amount")).exists():
        raise Refusal("The term of the last reminder, for the same amount, has not passed.")
    return _issue(customer, Notice.Kind.REMINDER, today, today + REMINDER_TERM, total(rows, "amount"), rows)


def issue_due_reminders(utility: Utility, today: date, national: Sequence[NationalRate]) -> None:
    latest_due = today - timedelta(days=utility.reminder_days or 0)
    recent = Notice.objects.filter(kind=Notice.Kind.REMINDER, date__gt=today - BETWEEN_REMINDERS)
    balance = Entry.objects.filter(customer=OuterRef("pk")).order_by("-pk").values("balance")[:1]
    debtors = utility.customers.annotate(balance=Subquery(balance)).filter(balance__gt=0)
    for customer in debtors.exclude(pk__in=recent.values("customer")):
        if any(debt.due_date <= latest_due for debt in Account(customer.entries.select_related("transfer")).open):
            try:
                issue_reminder(customer, today, national)
            except Refusal:  # As when no rate of interest covers today.
                logger.warning("Customer %s could not be reminded.", customer.pk, exc_info=True)


def render_pdf(notices: Sequence[Notice]) -> bytes:
    from common.web.pdf import to_pdf

    def dated(row: Row) -> Row:
        return row | {key: date.fromisoformat(row[key]) for key in ("due", "first", "last") if key in row}

    pages = [(notice, list(map(dated, notice.rows))) for notice in notices]
    with translation.override("pl"):
        return to_pdf(render_to_string("ledger/notices.html", {"pages": pages}), "invoice.css", "notice.css")
