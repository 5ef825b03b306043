"""What a period takes over from those before it: a prosumer's balances, and the year's use."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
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
from tariffs.rating.segments import Segment
from tariffs.rating.supply import Supply


def opening_of(facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> Opening:
    """`past` holds the customer's earlier periods at this point, in order and through any renewals."""
    balances = past[-1].closing if past else ()
    entered = _entered(facts, supply.period, past[-1].period.last + DAY if past else EARLIEST_DATE)
    if not any(segment.depends_on_yearly_use() for segment in supply.segments):
        return Opening(balances, entered)
    return _with_earlier_use(Opening(balances, entered), facts, supply, past)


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


def _with_earlier_use(opening: Opening, facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> Opening:
    """Add the kWh used in the rest of the year that ends with the period.

    They are left out where some of the customer's use is unknown and no yearly use was declared.
    """
    period = supply.period
    year = year_to(period)
    if period.first < year.first:
        return replace(opening, earlier_kwh=ZERO, knows_year=True, share_in_year=Fraction(year.days, period.days))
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
            continue
        # The year starts inside this period. The meter knows its seasons better than an even share does.
        days_metered, kwh = _metered_use(facts, supply, days)
        if days_metered == days.days:
            whole += kwh
        else:
            shares += Fraction(total_of(each.kwh)) * days.days / each.period.days
    known_days = sum(days.days for days in known)
    is_complete = True
    supplied = Period(max(year.first, facts.supply_began), period.last)
    for unbilled in supplied.without(known) if known_days < supplied.days else ():
        days_metered, kwh = _metered_use(facts, supply, unbilled)
        whole += kwh
        known_days += days_metered
        is_complete &= days_metered == unbilled.days
    if not is_complete:
        opening = replace(opening, declared_kwh=_declared_use(facts, period.last))
        if opening.declared_kwh is None:
            return opening
    earlier_kwh = rounded(Fraction(whole) + shares if shares else whole)
    return replace(opening, earlier_kwh=earlier_kwh, knows_year=known_days >= year.days)


def _declared_use(facts: ContractFacts, day: date) -> Decimal | None:
    """A renewal that declares none keeps what the customer declared before."""
    for each in reversed(facts.renewals()):
        declared = each.terms_on(min(day, each.contract.period.last)).annual_kwh
        if declared is not None:
            return declared
    return None


def _metered_use(facts: ContractFacts, supply: Supply, days: Period) -> tuple[int, Decimal]:
    """Return how many of the days the meter can tell of, and their kWh. An earlier system may have billed them."""
    first = max(days.first, facts.timeline.first_metered_day)
    if first > days.last:
        return 0, ZERO
    days = Period(first, days.last)
    # The group of those days says which registers count. Where its tariff is not stored, today's has to serve.
    segments = list(supply.earlier(days).segments) if supply.earlier else []
    segments += map(supply.segments[0].during, days.without(each.period for each in segments))
    metered = Metered(facts.timeline, supply)
    found = [use for each in segments if each.main_offer.group.metered for use in _known_use(metered, each)]
    return sum(days.days for days, _ in found), sum((kwh for _, kwh in found), ZERO)


def _known_use(metered: Metered, segment: Segment) -> Iterator[tuple[Period, Decimal]]:
    """Halve the days until the meter can tell of them. A day with an unfilled gap counts as it was recorded."""
    days = segment.period
    try:
        yield days, total_of(Energy([segment], metered).measured(segment))
    except Refusal:
        if days.days > 1:
            for half in days.cut_before([days.first + DAY * (days.days // 2)]):
                yield from _known_use(metered, segment.during(half))
        elif (kwh := metered.recorded_kwh(segment)) is not None:
            yield days, kwh


@lru_cache(maxsize=256)
def year_to(period: Period) -> Period:
    return Period(months_later(period.last + DAY, -12), period.last)
