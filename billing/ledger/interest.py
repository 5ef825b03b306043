"""Statutory interest for delay: amount × rate × days / 365."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.accounts.models import Customer
from billing.ledger.account import Account, Debt
from billing.ledger.models import Entry
from common import warsaw
from common.messages import Refusal
from common.period import DAY, Period
from tariffs.rating.arithmetic import grosze
from tariffs.rating.lines import NO_MONEY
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
    """Yield an accrual for each rate that held during the delay. Interest notes and refunds bear no interest."""
    first = last_day_to_pay(debt) + DAY
    if paid_date < first or debt.entry.kind in (Entry.Kind.INTEREST, Entry.Kind.REFUND):
        return
    is_commercial = bool(customer.nip) if debt.entry.buyer_has_nip is None else debt.entry.buyer_has_nip
    kind = National.INTEREST_COMMERCIAL if is_commercial else National.INTEREST_CIVIL
    delay = Period(first, paid_date)
    rates = sorted((rate for rate in national if rate.kind is kind), key=lambda rate: rate.validity)
    if unknown := delay.without(rate.validity for rate in rates):
        raise Refusal(
            "No approved national rate (%(kind)s) covers %(day)s. Add it under national rates.",
            kind=kind.label,
            day=unknown[0].first,
        )
    for rate in rates:
        if days := rate.validity.overlap(delay):
            yield Accrual(amount, days, rate.value)


def on_payments(
    debt: Debt, customer: Customer, national: Sequence[NationalRate], day: date = date.max
) -> list[Accrual]:
    """Return the interest on the amounts of a debt that had been paid late by that day."""
    found: list[Accrual] = []
    for credit, share in _dated_shares(debt):
        if credit.date <= day:
            found += accruals(debt, share, credit.date, customer, national)
    return found


def earned_by(day: date, account: Account, customer: Customer, national: Sequence[NationalRate]) -> Decimal:
    """Return all the interest earned by the end of that day, on what was paid late and on what was still unpaid."""
    found: list[Accrual] = []
    for debt in account.debts.values():
        found += on_payments(debt, customer, national, day)
        unpaid = debt.left + sum(share for credit, share in _dated_shares(debt) if credit.date > day)
        if unpaid:
            found += accruals(debt, unpaid, day, customer, national)
    return sum((accrual.interest for accrual in found), NO_MONEY)


def _dated_shares(debt: Debt) -> list[tuple[Entry, Decimal]]:
    """Return the credits that paid the debt, with their amounts, except an opening overpayment.

    That money came on some unknown earlier day, so it proves no delay.
    """
    return [(credit, share) for credit, share in debt.paid if credit.kind != Entry.Kind.OPENING]
