"""The code on an invoice with which its customer opens a portal login. It is derived, so none is stored."""

import base64
import re
from datetime import datetime, timedelta

from django.utils.crypto import constant_time_compare, salted_hmac

from billing.accounts.models import CustomerLogin
from billing.invoices.models import Invoice

VALIDITY = timedelta(days=90)
_LETTERS = 12


def code_of(invoice: Invoice) -> str:
    digest = salted_hmac("sign-up", f"{invoice.pk} {invoice.customer_id}", algorithm="sha256").digest()
    letters = base64.b32encode(digest).decode().translate(str.maketrans("IO", "89"))
    return "-".join([str(invoice.pk), *(letters[start : start + 4] for start in range(0, _LETTERS, 4))])


def invoice_of(typed: str, now: datetime) -> Invoice | None:
    """Return the invoice that printed this code.

    Return None if the code is wrong or old, or if the customer's logins have changed since it was printed.
    """
    bare = re.sub("[^A-Z0-9]", "", typed.upper())
    number = bare[:-_LETTERS]
    if not re.fullmatch(r"\d{1,18}", number):
        return None
    offering = Invoice.objects.filter(offers_sign_up=True, issued_at__gt=now - VALIDITY, customer__anonymised_at=None)
    invoice = offering.filter(pk=int(number)).first()
    if not (invoice and constant_time_compare(bare, code_of(invoice).replace("-", ""))):
        return None
    return None if CustomerLogin.changed_since(invoice.customer_id, invoice.issued_at) else invoice
