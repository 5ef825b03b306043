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
from common.period import DAY, Period, months_later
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
    if not (debts := sorted(account.open, key=lambda debt: debt.due_date)):
        return {"overpaid": account.overpaid}
    # A payment goes to the debt that it names, and then to the oldest, so one number is enough.
    seller = parties.seller(customer)
    title = next((d.entry.reference for d in debts if d.entry.reference), customer.code)
    code = pictures.qr_code(transfer_code(seller, account.balance, title))
    overdue = sum(debt.left for debt in debts if debt.due_date < clock.today())
    return {"owed": account.balance, "overdue": overdue, "debts": debts, "seller": seller, "title": title, "code": code}


def _against_a_year_ago(billed: list[Any]) -> list[dict[str, Any]]:
    """Each point's last billed period, and the same days a year before, if all of them were billed."""
    points = []
    for rows in grouped(billed, "contract").values():
        spans = [
            (Period(e.first_date, e.last_date), sum(map(Decimal, e.section__kwh.values()), Decimal())) for e in rows
        ]
        period, kwh = spans[-1]
        before = Period(
            months_later(period.first, -12),
            max(months_later(period.last + DAY, -12) - DAY, months_later(period.first, -12)),
        )
        shares = [use * days.days / span.days for span, use in spans if (days := span.overlap(before))]
        then = None if before.without(span for span, _ in spans) else rounded(sum(shares, Decimal()))
        percent = rounded((kwh - then) * 100 / then) if then else None
        points.append({"last": rows[-1], "kwh": kwh, "then": then, "percent": percent})
    return points
