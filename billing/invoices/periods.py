"""Which of a contract's billing periods are due."""

from collections.abc import Iterator, Sequence
from datetime import date

from billing.accounts.models import Contract
from decisions.core.messages import Refusal
from decisions.core.period import DAY, EARLIEST_DATE, Period, month_end


def billing_periods(contract: Contract) -> Iterator[Period]:
    """Each ends with a calendar month, counted from the month in which the contract starts."""
    lengths = {terms.valid_from: terms.billing_months for terms in contract.terms.all()}
    if not lengths:
        raise Refusal(
            "The contract has no terms for %(day)s. Add terms that hold from its start.", day=contract.start_date
        )
    first = contract.start_date
    while first in contract.period:
        months = lengths[max((day for day in lengths if day <= first), default=min(lengths))]
        period = Period(first, min(month_end(first, months - 1), contract.period.last))
        yield period
        first = period.last + DAY


def due_periods(contract: Contract, billed: Sequence[Period], to_date: date, today: date) -> Iterator[Period]:
    """A period that has not begun is never due, so a mistyped year cannot invoice the future."""
    earlier_system = [Period(EARLIEST_DATE, contract.billed_until)] if contract.billed_until else []
    for period in billing_periods(contract):
        if period.last > to_date or period.first > today:
            return
        yield from period.without([*earlier_system, *billed])
