"""What a period takes over from those before it: a prosumer's balances, and the year's use."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from billing.accounts.models import OpeningBalance
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.metering.timeline.metered import Metered
from common.messages import Refusal
from common.period import DAY, EARLIEST_DATE, Period, months_later
from tariffs.rating.arithmetic import ZERO, rounded
from tariffs.rating.bill import Opening
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.quantities.energy import Energy
from tariffs.rating.quantities.usage import total_of
from tariffs.rating.supply import Supply


def opening_of(facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> Opening:
    """`past` holds the customer's earlier periods at this point, in order and through any renewals."""
    balances = past[-1].closing if past else ()
    entered = _entered(facts, supply.period, past[-1].period.last + DAY if past else EARLIEST_DATE)
    if not any(segment.depends_on_yearly_use() for segment in supply.segments):
        return Opening(balances, entered)
    earlier_kwh, knows_year = _earlier_use(facts, supply, past)
    return Opening(balances, entered, earlier_kwh, knows_year)


def _entered(facts: ContractFacts, period: Period, since: date) -> dict[date, list[ExportBalance]]:
    """Return the balances that staff entered, by day. The latest from before the period holds on its first day."""
    by_date: dict[date, list[ExportBalance]] = {}
    for row in _balances(facts):
        if since <= row.date <= period.last:
            by_date.setdefault(row.date, []).append(row.as_value())
    return {max(day, period.first): by_date[day] for day in sorted(by_date)}


def _balances(facts: ContractFacts) -> list[OpeningBalance]:
    renewed = facts.renews
    if not renewed:
        return facts.balances
    own_days = {row.date for row in facts.balances}
    return [*(row for row in _balances(renewed) if row.date not in own_days), *facts.balances]


def _earlier_use(facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> tuple[Decimal | None, bool]:
    """Return the kWh used in the rest of the year that ends with the period, and whether that is a whole year's.

    It is None where some of the contract's use is unknown and no yearly use was declared.
    """
    period = supply.period
    year = _year_to(period)
    whole = ZERO
    shares = Fraction()
    known = [period]
    for each in reversed(past):
        if each.period.last < year.first:
            break
        days = each.period.overlap(year) or each.period
        known.append(days)
        if days == each.period:
            whole += total_of(each.kwh)
        else:
            shares += Fraction(total_of(each.kwh)) * days.days / each.period.days
    known_days = sum(days.days for days in known)
    is_complete = True
    supplied = Period(max(year.first, _supply_began(facts)), period.last)
    for unbilled in supplied.without(known) if known_days < supplied.days else ():
        days_metered, kwh = _metered_use(facts, supply, unbilled)
        whole += kwh
        known_days += days_metered
        if days_metered < unbilled.days and unbilled.last >= facts.contract.start_date:
            is_complete = False
    if not is_complete and supply.segments[-1].terms.annual_kwh is None:
        return None, False
    return rounded(Fraction(whole) + shares if shares else whole), known_days >= year.days


def _supply_began(facts: ContractFacts) -> date:
    renewed = facts.renews
    return _supply_began(renewed) if renewed else facts.contract.start_date


def _metered_use(facts: ContractFacts, supply: Supply, days: Period) -> tuple[int, Decimal]:
    """Return how many of the days the meter can tell of, and their kWh. An earlier system may have billed them."""
    first = max(days.first, facts.timeline.first_metered_day)
    if first > days.last:
        return 0, ZERO
    days = Period(first, days.last)
    # The group of those days says which registers count. Where its tariff is not stored, today's has to serve.
    segments = list(supply.earlier(days).segments) if supply.earlier else []
    segments += map(supply.segments[0].during, days.without(each.period for each in segments))
    days_metered = 0
    kwh = ZERO
    for segment in (each for each in segments if each.main_offer.group.metered):
        with suppress(Refusal):
            kwh += total_of(Energy([segment], Metered(facts.timeline, supply)).measured(segment))
            days_metered += segment.period.days
    return days_metered, kwh


@lru_cache(maxsize=256)
def _year_to(period: Period) -> Period:
    return Period(min(months_later(period.last + DAY, -12), period.first), period.last)
