"""One-off charges and bonuses: recording one, taking it back, and giving it an invoice of its own."""

from datetime import date

from django.db import transaction

from billing.accounts.models import Customer
from billing.invoices.drafting.drafts import Draft
from billing.invoices.drafting.one_off_prices import price_for_invoice, price_one_off
from billing.invoices.issuing.issue import issue
from billing.invoices.models import Invoice, OneOff
from common.messages import Refusal
from common.web.locks import locked
from tariffs.catalogue import Catalogue


@transaction.atomic
def record(one_off: OneOff) -> None:
    if locked(Customer, one_off.customer_id).one_offs.filter(form_key=one_off.form_key).exists():
        raise Refusal("This has already been saved. It is under “Charges and bonuses”.")
    one_off.gross = price_one_off(one_off, Catalogue()).totals.gross
    one_off.save()


def _still_waiting(one_off: OneOff) -> OneOff:
    locked(Customer, one_off.customer_id)  # As a bill run does, before it takes one.
    fresh = OneOff.objects.filter(pk=one_off.pk, invoice=None).first()
    if fresh is None:
        raise Refusal("This has just been invoiced or deleted.")
    return fresh


@transaction.atomic
def withdraw(one_off: OneOff) -> None:
    _still_waiting(one_off).delete()


@transaction.atomic
def invoice_alone(one_off: OneOff, today: date) -> Invoice:
    one_off = _still_waiting(one_off)
    catalogue = Catalogue()
    priced = price_for_invoice(one_off, catalogue)
    return issue(Draft(one_off.customer, priced.prices, one_offs=[(one_off, priced)]), today, catalogue)
