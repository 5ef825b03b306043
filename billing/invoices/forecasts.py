"""Instalments within a long billing period, and their deduction when it is settled."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from billing.accounts.models import Contract
from billing.invoices.carried import Carried
from billing.invoices.dossiers import Dossier, Past
from billing.invoices.models import Invoice
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, LATEST_DATE, Period, month_end
from tariffs.rating.arithmetic import grosze, rounded
from tariffs.rating.lines import Line, totals
from tariffs.rating.pricing import Priced, check_prices, price
from tariffs.rating.quantities import add_up
from tariffs.rating.supply import Supply
from tariffs.rating.usage import Registers
from tariffs.rating.vocabulary import Charge, Prices, Unit, Zone


def due_instalments(dossier: Dossier, to_date: date) -> list[Period]:
    """Those of the period that is still running on that day."""
    contract = dossier.contract
    if not contract.forecast_months or to_date not in contract.period:
        return []
    running = dossier.billing_period_on(to_date)
    if not running or running.last == to_date or any(each.last >= running.first for each in dossier.billed):
        return []
    invoiced = [section.period for section in dossier.forecasts]
    return [
        period
        for period in instalment_periods(contract, running)
        if contract.first_day_here <= period.first and period.last <= to_date and not any(map(period.overlap, invoiced))
    ]


def instalment_periods(contract: Contract, period: Period) -> Iterator[Period]:
    """The period's last part has none: the settlement comes then."""
    first = period.first
    while contract.forecast_months and (last := month_end(first, contract.forecast_months - 1)) < period.last:
        yield Period(first, last)
        first = last + DAY


def instalment(carried: Carried, supply: Supply) -> Priced:
    """The charges for those days, at the last settled period's daily use, or else the contract's yearly one."""
    plain = {day: terms.model_copy(update={"settlement": None}) for day, terms in supply.terms.items()}
    period, part = supply.period, supply.parts[-1]
    pieces = [_forecast(carried, piece) for piece in replace(supply, terms=plain).by_metering()]
    prices, kwh = check_prices(supply.parts), sum(kwh for piece in pieces for kwh in piece.kwh.values())
    lines = [
        Line(
            charge=Charge.FORECAST,
            period=period,
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=row.gross if prices is Prices.GROSS else row.net,
            vat_percent=row.percent,
            clause=part.main_offer.group.clause,
            explanation=Message("all charges for a forecast use of %(kwh)s kWh", kwh=kwh),
        )
        for row in totals((line for piece in pieces for line in piece.lines), prices).rows
    ]
    return Priced({}, lines, prices)


def _last_settled(carried: Carried, day: date) -> list[Past]:
    """The sections of the last billing period before that day."""
    if not (last := carried.last_before(day)):
        return []
    whole = carried.dossier.billing_period_on(last.period.last) or last.period
    return [each for each in carried.past if each.period.overlap(whole)]


def _forecast(carried: Carried, supply: Supply) -> Priced:
    period, part = supply.period, supply.parts[-1]
    zones, settled = part.main_offer.zones, _last_settled(carried, period.first)
    used = add_up([{Zone(zone): kwh for zone, kwh in each.kwh.items()} for each in settled])
    days = sum(each.period.days for each in settled)
    if settled and all(set(each.kwh) == set(zones) for each in settled):
        daily = {zone: used[zone] / days for zone in zones}
    elif part.terms.annual_kwh is not None:
        daily = {zone: part.terms.annual_kwh / 365 / len(zones) for zone in zones}
    elif settled:
        daily = {zone: sum(used.values(), Decimal()) / days / len(zones) for zone in zones}
    else:
        raise Refusal("A forecast needs a settled period, or the yearly use. Enter that in the contract.")
    kwh = {zone: rounded(use * period.days) for zone, use in daily.items()}
    earlier_kwh = (
        None if part.terms.annual_kwh is not None else rounded(sum(daily.values(), Decimal()) * (365 - period.days))
    )
    usage = Registers(kwh=[(period, kwh)]) if part.main_offer.group.metered else Registers()
    return price(replace(supply, earlier_kwh=earlier_kwh), usage)


def deducted(dossier: Dossier, period: Period, priced: Priced) -> Priced:
    """A contract's last period also takes those that were invoiced for days after its end."""
    last = LATEST_DATE if period.last == dossier.contract.end_date else period.last
    lines = []
    for section in (each for each in dossier.forecasts if period.first <= each.first_date <= last):
        for line in section.lines.all():
            factor = (100 + (line.vat_percent or 0)) / Decimal(100) if section.invoice.prices != priced.prices else 1
            lines.append(
                Line(
                    charge=Charge.FORECAST,
                    period=section.period,
                    quantity=Decimal(-1),
                    unit=Unit.ITEM,
                    rate=grosze(line.amount * factor if priced.prices is Prices.GROSS else line.amount / factor),
                    vat_percent=line.vat_percent,
                    clause=line.clause,
                    explanation=Message("already invoiced: %(number)s", number=section.invoice.number),
                )
            )
    return replace(priced, lines=[*priced.lines, *lines]) if lines else priced


def is_settled(forecast: Invoice) -> bool:
    return forecast.sections.filter(contract__billed__last_date__gte=forecast.first_date).exists()
