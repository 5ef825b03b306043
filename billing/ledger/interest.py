"""Statutory interest for delay: amount × rate × days / 365."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.accounts.models import Customer
from billing.ledger.account import Debt
from billing.ledger.models import Entry
from decisions.core import warsaw
from decisions.core.messages import Refusal
from decisions.core.period import DAY, Period
from tariffs.rating.arithmetic import grosze
from tariffs.rating.national import NationalRate
from tariffs.rating.vocabulary import National


@dataclass(frozen=True)
class Accrual:
    amount: Decimal
    days: Period
    percent: Decimal

    @property
    def interest(self) -> Decimal:
        return grosze(self.amount * self.percent * self.days.days / 36500)


def last_day_to_pay(debt: Debt) -> date:
    day = debt.due_date
    while not warsaw.is_working_day(day):
        day += DAY
    return day


def accruals(
    debt: Debt, amount: Decimal, paid_date: date, customer: Customer, national: Sequence[NationalRate]
) -> Iterator[Accrual]:
    """One for each rate that held during the delay. Interest itself bears none."""
    first = last_day_to_pay(debt) + DAY
    if paid_date < first or debt.entry.kind in (Entry.Kind.INTEREST, Entry.Kind.REFUND):
        return
    kind = National.INTEREST_COMMERCIAL if customer.nip else National.INTEREST_CIVIL
    delay, rates = Period(first, paid_date), sorted((r for r in national if r.kind is kind), key=lambda r: r.validity)
    if unknown := delay.without(rate.validity for rate in rates):
        raise Refusal(
            "No approved national rate (%(kind)s) covers %(day)s. Add it under national rates.",
            kind=kind.label,
            day=unknown[0].first,
        )
    yield from (Accrual(amount, days, rate.value) for rate in rates if (days := rate.validity.overlap(delay)))
