"""Which of a contract's billing periods are due."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from billing.accounts.models import Contract
from decisions.core.messages import Refusal
from decisions.core.period import DAY, EARLIEST_DATE, Period, month_end
from tariffs.rating.terms import Terms


def billing_periods(contract: Contract, terms: Mapping[date, Terms]) -> Iterator[Period]:
    """Each ends with a calendar month, counted from the month in which the contract starts."""
    if not terms:
        raise Refusal(
            "The contract has no terms for %(day)s. Add terms that hold from its start.", day=contract.start_date
        )
    first, end = contract.start_date, contract.period.last
    while first <= end:
        months = terms[max((day for day in terms if day <= first), default=min(terms))].billing_months or 1
        period = Period(first, min(month_end(first, months - 1), end))
        yield period
        first = period.last + DAY


def periods_ending_in(contract: Contract, terms: Mapping[date, Terms], days: Period) -> list[Period]:
    found = []
    for period in billing_periods(contract, terms):
        if period.last > days.last:
            break
        if period.last >= days.first:
            found.append(period)
    return found


def due_periods(
    contract: Contract, terms: Mapping[date, Terms], billed: Sequence[Period], to_date: date, today: date
) -> Iterator[Period]:
    """A period that has not begun is never due, so a mistyped year cannot invoice the future."""
    done = [*billed, *([Period(EARLIEST_DATE, contract.billed_until)] if contract.billed_until else [])]
    for period in billing_periods(contract, terms):
        if period.last > to_date or period.first > today:
            return
        if not any(each.first <= period.first and period.last <= each.last for each in done):
            yield from period.without(done)
