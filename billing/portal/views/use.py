"""The portal's pages of use and of advice."""

from contextlib import suppress
from datetime import date

from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from billing.accounts.models import Contract
from billing.advice.views import advice_context
from billing.portal import own
from billing.portal.charts import charts_of
from billing.portal.use import Use
from common.messages import Refusal
from common.period import DAY, Period, month_end, months_later
from common.tables.cells import parse_date
from common.web import clock
from common.web.downloads import as_csv, attachment


def _latest_day(contract: Contract) -> date:
    within = {"date__range": (contract.start_date, contract.period.last)}
    sources = (contract.point.interval_days, contract.point.readings)
    days = [rows.filter(**within).aggregate(day=Max("date"))["day"] for rows in sources]
    days.append(contract.billed.aggregate(day=Max("last_date"))["day"])
    return max(filter(None, days), default=max(min(clock.today(), contract.period.last), contract.start_date))


def _shown(by: str, day: date) -> Period:
    if by == "hour":
        return Period(day, day)
    last = month_end(day)
    months = 1 if by == "day" else 12
    return Period(months_later(last + DAY, -months), last)


@own.page()
def use(request: HttpRequest, contract_id: int | None = None) -> HttpResponse:
    context = own.chosen_contract(request, contract_id)
    contract = context["contract"]
    if not contract:
        return render(request, "portal/use.html", context)
    by = request.GET.get("by") if request.GET.get("by") in ("day", "hour") else "month"
    latest = _latest_day(contract)
    day = latest
    with suppress(Refusal):
        day = min(max(parse_date(request.GET.get("date", "")), contract.start_date), latest)
    shown = _shown(str(by), day)
    data = Use(contract, shown)
    charts = list(charts_of(data, getattr(data, f"by_{by}")(), by == "month"))
    for chart in charts:
        if chart.key == request.GET.get("csv"):
            table = [[_("Period"), *(name for name, _values in chart.columns)], *chart.rows]
            return attachment(f"{chart.key}-{shown.first}.csv", as_csv(table))
    context |= {
        "by": by,
        "day": day,
        "shown": shown,
        "charts": charts,
        "is_averaged": data.is_averaged,
        "is_prosumer": data.rows and data.terms(day).settlement,
        "is_estimated": any(row.estimated for row in data.rows),
        "earlier": shown.first > contract.start_date and str(shown.first - DAY),
        "later": shown.last < latest and str(month_end(day, 12) if by == "month" else shown.last + DAY),
    }
    return render(request, "portal/use.html", context)


@own.page()
def advice(request: HttpRequest, contract_id: int | None = None) -> HttpResponse:
    context = own.chosen_contract(request, contract_id)
    if contract := context["contract"]:
        context |= advice_context(request, contract)
    return render(request, "portal/advice.html", context)
