"""Instalments within a long billing period, and their deduction when it is settled."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from django.db.models import QuerySet

from billing.accounts.models import Contract
from billing.invoices.carried import Carried
from billing.invoices.models import Invoice, Section
from decisions.core.messages import Message, Refusal
from decisions.core.period import DAY, Period, month_end
from tariffs.rating.arithmetic import grosze, rounded
from tariffs.rating.lines import Line
from tariffs.rating.pricing import Priced, price
from tariffs.rating.supply import Supply
from tariffs.rating.usage import Registers
from tariffs.rating.vocabulary import Charge, Prices, Unit


def standing(contract: Contract) -> QuerySet[Section]:
    sections = contract.sections.filter(invoice__kind=Invoice.Kind.FORECAST)
    return sections.exclude(invoice__corrections__correction=Invoice.Correction.ZERO)


def instalment_periods(contract: Contract, period: Period) -> Iterator[Period]:
    """The period's last part has none: the settlement comes then."""
    first = period.first
    while contract.forecast_months and (last := month_end(first, contract.forecast_months - 1)) < period.last:
        yield Period(first, last)
        first = last + DAY


def instalment(carried: Carried, supply: Supply) -> Priced:
    """The charges for those days, at the last settled period's daily use, or else the contract's yearly one."""
    period, part = supply.period, supply.parts[-1]
    zones, last = part.main_offer.zones, carried.contract.billed.select_related("section").order_by("last_date").last()
    if last and set(last.section.kwh) == set(zones):
        daily = {zone: Decimal(last.section.kwh[zone]) / last.section.period.days for zone in zones}
    elif part.terms.annual_kwh is not None:
        daily = {zone: part.terms.annual_kwh / 365 / len(zones) for zone in zones}
    else:
        raise Refusal("A forecast needs a settled period, or the yearly use. Enter that in the contract.")
    kwh = {zone: rounded(use * period.days) for zone, use in daily.items()}
    plain = {day: terms.model_copy(update={"settlement": None}) for day, terms in supply.terms.items()}
    earlier_kwh = (
        None if part.terms.annual_kwh is not None else rounded(sum(daily.values(), Decimal()) * (365 - period.days))
    )
    usage = Registers(kwh=[(period, kwh)]) if part.main_offer.group.metered else Registers()
    whole = price(replace(supply, terms=plain, earlier_kwh=earlier_kwh), usage)
    lines = [
        Line(
            charge=Charge.FORECAST,
            period=period,
            quantity=Decimal(1),
            unit=Unit.ITEM,
            rate=row.gross if whole.prices is Prices.GROSS else row.net,
            vat_percent=row.percent,
            clause=part.main_offer.group.clause,
            explanation=Message("all charges for a forecast use of %(kwh)s kWh", kwh=sum(whole.kwh.values())),
        )
        for row in whole.totals.rows
    ]
    return Priced({}, lines, whole.prices)


def deducted(contract: Contract, period: Period, priced: Priced) -> Priced:
    """A contract's last period also takes those that were invoiced for days after its end."""
    own = standing(contract).filter(first_date__gte=period.first)
    own = own if period.last == contract.end_date else own.filter(first_date__lte=period.last)
    lines = []
    for section in own.select_related("invoice").prefetch_related("lines"):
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
