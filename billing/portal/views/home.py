"""The portal's first page: what is owed, the latest use and the latest invoices."""

from decimal import Decimal
from typing import Any

from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from billing.accounts import parties
from billing.accounts.models import Customer
from billing.invoices.documents import pictures
from billing.invoices.documents.payment import transfer_code
from billing.invoices.models import BilledDays
from billing.ledger.account import Account
from billing.portal import own
from billing.portal.views.invoices import with_payment
from common.period import Period
from common.web import clock
from common.web.queries import grouped
from tariffs.rating.arithmetic import rounded

INVOICES_SHOWN = 3


@own.page()
def home(request: HttpRequest) -> HttpResponse:
    accounts = own.accounts(request)
    billed = BilledDays.objects.filter(contract__customer__logins=request.user.pk).order_by("last_date")
    columns = ("contract__customer", "contract", "point__code", "first_date", "last_date", "section__kwh")
    periods = grouped(billed.values_list(*columns, named=True), "contract__customer")
    cards = [
        {"customer": each, "points": _against_a_year_ago(periods[each.pk]), **_payment(each, accounts(each.pk))}
        for each in own.customers(request).annotate(contract_id=Max("contracts")).order_by("code", "pk")
    ]
    latest = own.invoices(request).prefetch_related("sections", "corrections")[: max(INVOICES_SHOWN, len(cards))]
    context = {"cards": cards, "invoices": with_payment(latest, accounts), "today": clock.today()}
    return render(request, "portal/home.html", context)


def _payment(customer: Customer, account: Account) -> dict[str, Any]:
    debts = sorted(account.open, key=lambda debt: debt.due_date)
    if not debts:
        return {"overpaid": account.overpaid}
    # A payment goes to the debt that it names, and then to the oldest, so one number is enough.
    seller = parties.seller(customer)
    title = next((debt.entry.reference for debt in debts if debt.entry.reference), customer.code)
    code = pictures.qr_code(transfer_code(seller, account.balance, title))
    overdue = sum(debt.left for debt in debts if debt.due_date < clock.today())
    return {"owed": account.balance, "overdue": overdue, "debts": debts, "seller": seller, "title": title, "code": code}


def _against_a_year_ago(billed: list[Any]) -> list[dict[str, Any]]:
    """Compare each point's last billed period with the same days a year before, if all of those were billed."""
    points = []
    for rows in grouped(billed, "contract").values():
        periods = [
            (Period(row.first_date, row.last_date), sum(map(Decimal, row.section__kwh.values()), Decimal()))
            for row in rows
        ]
        latest, kwh = periods[-1]
        before = latest.a_year_earlier()
        shares = []
        for period, use in periods:
            if overlap := period.overlap(before):
                shares.append(use * overlap.days / period.days)
        unbilled = before.without(period for period, _ in periods)
        then = None if unbilled else rounded(sum(shares, Decimal()))
        percent = rounded((kwh - then) * 100 / then) if then else None
        points.append({"last": rows[-1], "kwh": kwh, "then": then, "percent": percent})
    return points
