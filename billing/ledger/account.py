"""Which payment paid which debt. It follows from the entries, so it is never stored."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from billing.ledger.models import Entry
from tariffs.rating.lines import NO_MONEY


@dataclass
class Debt:
    entry: Entry
    left: Decimal
    paid: list[tuple[Entry, Decimal]] = field(default_factory=list)  # By which credit, and how much.

    @property
    def due_date(self) -> date:
        return self.entry.due_date or self.entry.date


class Account:
    """A credit goes to the debts that it names, then to the one due first. What is over waits for the next debt."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        self.debts: dict[int, Debt] = {}
        self.reversed = {entry.reverses_id for entry in self.entries if entry.reverses_id}
        self._credits: list[Debt] = []
        for entry in self.entries:
            if entry.pk not in self.reversed and not entry.reverses_id and entry.amount:
                self._take(entry)

    def _take(self, entry: Entry) -> None:
        if entry.amount > 0:
            self.debts[entry.pk] = Debt(entry, entry.amount)
        else:
            self._credits.append(credit := Debt(entry, -entry.amount))
            if entry.kind == Entry.Kind.CORRECTION:
                self._undo_payments(credit)
        for credit in self._credits:
            named = credit.entry.settles
            for debt in sorted(self.open, key=lambda debt: (debt.entry.pk not in named, debt.due_date, debt.entry.pk)):
                if share := min(debt.left, credit.left):
                    debt.left, credit.left = debt.left - share, credit.left - share
                    debt.paid.append((credit.entry, share))
        self._credits = [credit for credit in self._credits if credit.left]

    def _undo_payments(self, correction: Debt) -> None:
        """What was paid of an amount that was never owed is free again, so it was not paid late."""
        named = [self.debts[pk] for pk in correction.entry.settles if pk in self.debts]
        over = correction.left - sum(debt.left for debt in named)
        for debt in reversed(named):
            for index in reversed(range(len(debt.paid))):
                credit, share = debt.paid[index]
                if credit.kind == Entry.Kind.PAYMENT and (freed := min(share, over)) > 0:
                    debt.paid[index], debt.left, over = (credit, share - freed), debt.left + freed, over - freed
                    self._credits.append(Debt(credit, freed))
            debt.paid = [each for each in debt.paid if each[1]]
        self._credits.sort(key=lambda each: each is not correction)

    @property
    def open(self) -> list[Debt]:
        return [debt for debt in self.debts.values() if debt.left]

    @property
    def overpaid(self) -> Decimal:
        return sum((credit.left for credit in self._credits), NO_MONEY)

    @property
    def balance(self) -> Decimal:
        return sum((debt.left for debt in self.open), NO_MONEY) - self.overpaid

    def left_of(self, invoice_id: int) -> Decimal:
        return sum((debt.left for debt in self.open if debt.entry.invoice_id == invoice_id), NO_MONEY)
