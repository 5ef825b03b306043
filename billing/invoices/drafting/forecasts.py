"""Instalments within a long billing period, and their deduction when it is settled."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from billing.accounts.models import Contract
from billing.invoices.drafting.expected_use import DAYS_A_YEAR, expected_use
from billing.invoices.drafting.facts import BilledPeriod, ContractFacts
from billing.invoices.drafting.network_history import with_network_history
from billing.invoices.drafting.periods import READING_LEEWAY
from billing.invoices.drafting.pricer import PricedPeriod
from billing.invoices.models import Invoice, Section
from common.messages import Message
from common.period import DAY, Period, month_end, months_later
from tariffs.rating.arithmetic import grosze, rounded
from tariffs.rating.bill import NO_OPENING, Opening
from tariffs.rating.charges.capacity import USUAL_SHARE
from tariffs.rating.charges.one_offs import FORECAST
from tariffs.rating.lines import Line, totals
from tariffs.rating.pricing import Priced, check_prices, price
from tariffs.rating.quantities.given import Figures
from tariffs.rating.quantities.usage import Quantity, total_of
from tariffs.rating.segments import days_of
from tariffs.rating.supply import Supply
from tariffs.rating.vocabulary import Prices, Unit, Zone


def due_instalments(facts: ContractFacts, to_date: date) -> list[Period]:
    """Return those of the period that is still running on that day."""
    contract = facts.contract
    if not contract.forecast_months or to_date not in contract.period:
        return []
    running = facts.billing_period_on(to_date)
    if not running or running.last == to_date or any(each.last >= running.first for each in facts.billed):
        return []
    invoiced = [section.period for section in facts.forecasts]
    return [
        period
        for period in instalment_periods(contract, running)
        if contract.first_day_here <= period.first and period.last <= to_date and not any(map(period.overlap, invoiced))
    ]


def instalment_periods(contract: Contract, period: Period) -> Iterator[Period]:
    """The period's last part has none: the settlement comes then."""
    first = period.first
    while contract.forecast_months:
        if contract.by_readings:
            last = months_later(first, contract.forecast_months) - DAY
            is_last_part = last + READING_LEEWAY >= period.last
        else:
            last = month_end(first, contract.forecast_months - 1)
            is_last_part = last >= period.last
        if is_last_part:
            return
        yield Period(first, last)
        first = last + DAY


def instalment(facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> PricedPeriod:
    """Price those days at the use that is expected."""
    period = supply.period
    prices = check_prices(supply.segments)
    terms = {day: each.model_copy(update={"settlement": None}) for day, each in supply.terms.items()}
    plain = replace(supply, terms=terms, counted_from=supply.counted_from or period.first)
    forecasts = [
        _forecast(facts, replace(plain, period=days_of(list(segments))), past)
        for _, segments in groupby(supply.segments, lambda segment: segment.main_offer.zones)
    ]
    kwh = sum(total_of(each.kwh) for each in forecasts)
    lines = [
        Line(
            charge=FORECAST,
            period=period,
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=row.gross if prices is Prices.GROSS else row.net,
            vat_percent=row.percent,
            clause=supply.segments[-1].main_offer.group.clause,
            explanation=Message("all charges for a forecast use of %(kwh)s kWh", kwh=kwh),
        )
        for row in totals((line for each in forecasts for line in each.lines), prices).rows
    ]
    notes = list(dict.fromkeys(note for each in forecasts for note in each.notes))
    return PricedPeriod(facts.contract, supply, Priced({}, lines, prices, notes), period.last)


def _forecast(facts: ContractFacts, supply: Supply, past: Sequence[BilledPeriod]) -> Priced:
    """Price days that have one set of zones. The notes say what their use rests on."""
    period = supply.period
    expected = expected_use(facts, supply, past)
    in_fee_hours = {Zone.ALL_DAY: total_of(expected.kwh) * USUAL_SHARE}
    usage = Figures(period, {Quantity.ACTIVE: expected.kwh, Quantity.CAPACITY_HOURS: in_fee_hours})
    opening = NO_OPENING
    if supply.segments[-1].terms.annual_kwh is None:
        rest_of_year = rounded(expected.usual_daily_kwh * (DAYS_A_YEAR - period.days))
        opening = Opening(earlier_kwh=rest_of_year, knows_year=True)
    priced = price(supply, usage, with_network_history(opening, facts, supply))
    return replace(priced, notes=expected.notes)


def settled_on(contract: Contract, forecast: Section) -> date:
    """Return a day of the period that deducts a forecast: its first, or else the contract's nearest."""
    return min(max(forecast.first_date, contract.first_day_here), contract.period.last)


def deducted(facts: ContractFacts, period: Period, priced: Priced) -> Priced:
    """Take the forecasts that belong to the period off it, each whole."""
    sections = [section for section in facts.forecasts if settled_on(facts.contract, section) in period]
    lines = [line for section in sections for line in _deduction(section, priced.prices)]
    return replace(priced, lines=[*priced.lines, *lines]) if lines else priced


def _deduction(section: Section, prices: Prices) -> Iterator[Line]:
    for line in section.lines.all():
        factor = (100 + (line.vat_percent or 0)) / Decimal(100) if section.invoice.prices != prices else 1
        yield Line(
            charge=FORECAST,
            period=section.period,
            quantity=Decimal(-1),
            unit=Unit.ITEM,
            rate=grosze(line.amount * factor if prices is Prices.GROSS else line.amount / factor),
            vat_percent=line.vat_percent,
            clause=line.clause,
            explanation=Message("already invoiced: %(number)s", number=section.invoice.original.number),
        )


def never_settled(facts: ContractFacts) -> list[Section]:
    """Return the forecasts of a contract that has no day left to bill here. They must be corrected."""
    return facts.forecasts if facts.contract.first_day_here > facts.contract.period.last else []


def is_settled(forecast: Invoice) -> bool:
    return forecast.sections.filter(contract__billed__last_date__gte=forecast.first_date).exists()
