"""How a contract's days fall into billing periods."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from billing.accounts.models import Contract
from billing.metering.timeline.point import Timeline
from common.messages import Refusal
from common.period import DAY, LATEST_DATE, Period, month_end, months_later
from tariffs.rating.terms import Terms

# From reading to reading, a period may end this much sooner or later than its months would.
READING_LEEWAY = timedelta(days=15)


def terms_on(terms: Mapping[date, Terms], day: date) -> Terms:
    if not terms:
        raise Refusal("The contract has no terms for %(day)s. Add terms that hold from its start.", day=day)
    return terms[max((first for first in terms if first <= day), default=min(terms))]


def billing_periods(contract: Contract, terms: Mapping[date, Terms]) -> Iterator[Period]:
    """Yield periods that end with a calendar month, counted from the month in which the contract starts.

    Terms with another length of period end the running one before the first month that begins under them.
    """
    first = contract.start_date
    end = contract.period.last
    while first <= end:
        months = terms_on(terms, first).billing_months or 1
        last = min(month_end(first, months - 1), month_end(_length_holds_until(terms, first)), end)
        period = Period(first, last)
        yield period
        first = period.last + DAY


def _length_holds_until(terms: Mapping[date, Terms], day: date) -> date:
    if len(terms) == 1:
        return LATEST_DATE
    months = terms_on(terms, day).billing_months or 1
    changes = (first for first, later in terms.items() if first > day and (later.billing_months or 1) != months)
    return min(changes, default=LATEST_DATE + DAY) - DAY


def periods_ending_in(contract: Contract, terms: Mapping[date, Terms], days: Period) -> list[Period]:
    found = []
    for period in billing_periods(contract, terms):
        if period.last > days.last:
            break
        if period.last >= days.first:
            found.append(period)
    return found


def periods_of(
    unbilled: Period, contract: Contract, terms: Mapping[date, Terms], timeline: Timeline, until: date
) -> Iterator[Period]:
    """Cut a run of unbilled days into periods, as far as the one that holds `until`."""
    every = _by_readings(unbilled, terms, timeline) if contract.by_readings else billing_periods(contract, terms)
    for period in every:
        if period.first > min(until, unbilled.last):
            return
        if days := period.overlap(unbilled):
            yield days


def _by_readings(days: Period, terms: Mapping[date, Terms], timeline: Timeline) -> Iterator[Period]:
    """End each period on the reading nearest to the end of its months; or there, if none is near."""
    first = days.first
    while first <= days.last:
        settled = first + READING_LEEWAY  # The reading that closed the terms before may have come that much sooner.
        months = terms_on(terms, settled).billing_months or 1
        usual = min(months_later(first, months) - DAY, _length_holds_until(terms, settled))
        near = timeline.reading_days(Period(usual - READING_LEEWAY, usual + READING_LEEWAY))
        _, last = min(((abs(day - usual), day) for day in near), default=(None, usual))
        yield Period(first, min(last, days.last))
        first = last + DAY


def awaits_reading(period: Period, contract: Contract, timeline: Timeline, today: date) -> bool:
    """Say whether a period from reading to reading has no end yet, because its reader may still come."""
    if not contract.by_readings or period.last == contract.end_date:
        return False
    return today <= period.last + READING_LEEWAY and not timeline.reading_days(Period(period.last, period.last))
