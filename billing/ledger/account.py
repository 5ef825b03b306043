"""Which payment paid which debt. It follows from the entries' dates, so it is never stored."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import prefetch_related_objects

from billing.ledger.models import Entry
from billing.ledger.titles import Title
from common.web.queries import grouped
from tariffs.rating.lines import NO_MONEY


@dataclass
class Debt:
    entry: Entry
    left: Decimal
    paid: list[tuple[Entry, Decimal]] = field(default_factory=list)  # By which credit, and how much.

    @property
    def due_date(self) -> date:
        return self.entry.due_date or self.entry.date

    @property
    def first_date(self) -> date:
        """Return the first day on which it can be paid. An opening debt is older than anything booked here."""
        return date.min if self.entry.kind == Entry.Kind.OPENING else self.entry.date


@dataclass
class _Credit:
    entry: Entry
    left: Decimal
    named: list[Debt]

    @property
    def date(self) -> date:
        return self.entry.date

    def pay(self, debts: Iterable[Debt]) -> None:
        for debt in debts:
            share = min(debt.left, self.left)
            if share:
                debt.left -= share
                self.left -= share
                debt.paid.append((self.entry, share))


def _debt_order(debt: Debt) -> tuple[object, ...]:
    entry = debt.entry
    return debt.due_date, entry.reference_key, entry.amount, entry.date, entry.kind, entry.pk


def _paying_order(debt: Debt) -> tuple[object, ...]:
    """Interest notes come last, or issuing one would make a punctual payment fall short, and earn more interest."""
    return debt.entry.kind == Entry.Kind.INTEREST, *_debt_order(debt)


def _credit_order(credit: _Credit) -> tuple[object, ...]:
    entry = credit.entry
    named = [debt.entry.reference_key for debt in credit.named]
    return entry.date, entry.reference_key, entry.amount, entry.kind, named, entry.pk


def _issue_order(debt: Debt) -> tuple[object, ...]:
    return debt.entry.date, debt.entry.kind == Entry.Kind.CORRECTION, *_debt_order(debt)


class Account:
    """Matches one customer's credits with their debts, the same in whatever order they were entered.

    Corrections first lower the documents that they name. Then, day by day, a credit goes to the debts that it names
    and to the one due first. What is over waits for the next debt. A reversed entry counts as never made.

    It reads the transfers' titles in one query, or in none if the entries come with `select_related("transfer")`.
    """

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        self.reversed = {entry.reverses_id for entry in self.entries if entry.reverses_id}
        self.standing = [entry for entry in self.entries if entry.pk not in self.reversed and not entry.reverses_id]
        prefetch_related_objects([entry for entry in self.standing if entry.transfer_id], "transfer")
        self._keys = {entry.pk: entry.reference_key for entry in self.entries if entry.reference_key}

        debts = [Debt(entry, entry.amount) for entry in self.standing if entry.amount > 0]
        self.debts = {debt.entry.pk: debt for debt in sorted(debts, key=_debt_order)}
        credits = [_Credit(entry, -entry.amount, self._named_by(entry)) for entry in self.standing if entry.amount < 0]
        self._credits = sorted(credits, key=_credit_order)

        self._lower_corrected_debts()
        self._pay_day_by_day()

    def _named_by(self, credit: Entry) -> list[Debt]:
        """Return the debts that a credit names. They go by document, so a debt entered later or anew is found too."""
        keys = {self._keys[pk] for pk in credit.settles if pk in self._keys}
        if credit.transfer:
            title = Title(credit.transfer.title)
            # What was once read from the title is read again, now that all the documents are known.
            keys = {key for key in keys if key not in title.key}
            keys |= title.named_among(set(self._keys.values()))
        by_id = {pk for pk in credit.settles if pk not in self._keys}
        return [debt for pk, debt in self.debts.items() if debt.entry.reference_key in keys or pk in by_id]

    def _lower_corrected_debts(self) -> None:
        """Take away what was never owed, from the latest document first, so that nobody pays it or is late with it."""
        for credit in self._credits:
            if credit.entry.kind != Entry.Kind.CORRECTION:
                continue
            for debt in sorted(credit.named, key=_issue_order, reverse=True):
                share = min(debt.left, credit.left)
                debt.left -= share
                credit.left -= share

    def _pay_day_by_day(self) -> None:
        new_debts = grouped(self.debts.values(), "first_date")
        new_credits = grouped(self._credits, "date")
        owed: list[Debt] = []
        waiting: list[_Credit] = []
        for day in sorted({*new_debts, *new_credits}):
            owed = sorted((debt for debt in owed + new_debts[day] if debt.left), key=_paying_order)
            waiting = [credit for credit in waiting + new_credits[day] if credit.left]
            for credit in waiting:
                credit.pay(debt for debt in credit.named if debt.first_date <= day)
            for credit in waiting:
                credit.pay(owed)

    @property
    def open(self) -> list[Debt]:
        return [debt for debt in self.debts.values() if debt.left]

    @property
    def overpaid(self) -> Decimal:
        return sum((credit.left for credit in self._credits), NO_MONEY)

    @property
    def balance(self) -> Decimal:
        return sum((debt.left for debt in self.open), NO_MONEY) - self.overpaid

    def balance_without_interest(self, day: date = date.max) -> Decimal:
        """Sum the entries dated up to that day, leaving out interest notes and what was paid on them."""
        dated = [entry for entry in self.standing if entry.date <= day]
        balance = sum((entry.amount for entry in dated if entry.kind != Entry.Kind.INTEREST), NO_MONEY)
        for debt in self.debts.values():
            if debt.entry.kind == Entry.Kind.INTEREST and debt.entry.date <= day:
                balance += sum(share for credit, share in debt.paid if credit.date <= day)
        return balance

    def left_of(self, invoice_id: int) -> Decimal:
        return sum((debt.left for debt in self.open if debt.entry.invoice_id == invoice_id), NO_MONEY)
