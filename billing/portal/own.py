"""What the signed-in person may see. Every view starts from these."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.contrib.auth.decorators import login_required
from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from billing.accounts.models import Contract, Customer
from billing.invoices.models import Invoice
from billing.ledger.account import Account
from billing.ledger.models import Entry
from common.web.queries import grouped


def page(*methods: str) -> Callable[[Any], Any]:
    return lambda view: never_cache(login_required(require_http_methods(["GET", "HEAD", *methods])(view)))


def customers(request: HttpRequest) -> QuerySet[Customer]:
    return Customer.objects.filter(logins=request.user.pk).select_related("utility")


def contracts(request: HttpRequest) -> QuerySet[Contract]:
    own = Contract.objects.filter(customer__logins=request.user.pk).select_related("point", "customer__utility")
    return own.order_by(F("end_date").desc(nulls_first=True), "pk")


def invoices(request: HttpRequest) -> QuerySet[Invoice]:
    own = Invoice.objects.filter(customer__logins=request.user.pk)
    return own.select_related("pdf", "utility", "corrects").order_by("-last_date", "-pk")


def accounts(request: HttpRequest) -> Callable[[int], Account]:
    """Return a function that gives the account of one of the login's customers, by the customer's id."""
    own = Entry.objects.filter(customer__logins=request.user.pk).select_related("transfer")
    entries = grouped(own, "customer_id")
    return cache(lambda customer_id: Account(entries[customer_id]))


def chosen_contract(request: HttpRequest, contract_id: int | None) -> dict[str, Any]:
    """Return the context of a page about one of the login's contracts: the one with this id, or else the first."""
    own = list(contracts(request))
    chosen = next((each for each in own if contract_id in (None, each.pk)), None)
    if contract_id is not None and chosen is None:
        raise Http404
    return {"contracts": own, "contract": chosen, "utility": chosen and chosen.customer.utility}
