"""Erases a former customer's personal data, once the invoices no longer have to be kept. The figures stay."""

from datetime import date, datetime, timedelta
from typing import Any

from axes.models import AccessAttempt
from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import Max, Q, QuerySet

from billing.accounts.models import Contract, Customer, CustomerInvitation, CustomerLogin, DeliveryPoint, ImportedFile
from billing.invoices.models import Discrepancy, InvoicePdf, Section
from billing.ksef.models import Submission
from billing.ledger import entries
from billing.ledger.models import Transfer
from common import warsaw
from common.messages import Refusal
from common.web.locks import locked
from decisions.audit.erasure import erase
from decisions.history import chain
from decisions.history.context import Source
from decisions.history.records import audited_models
from decisions.models import User

YEARS_KEPT = 5  # From the end of the year in which the tax fell due.
TAX_FALLS_DUE = timedelta(days=56)  # By the 25th of the next month, at the latest.


def check(customer: Customer, today: date) -> None:
    """Raise a `Refusal` if the customer cannot be anonymised today."""
    if customer.anonymised_at:
        raise Refusal("This customer has been anonymised.")
    if customer.contracts.exclude(end_date__lt=today).exists():
        raise Refusal("The customer has a contract that has not ended.")
    is_pending = customer.requests.filter(status="open").exists() or customer.one_offs.filter(invoice=None).exists()
    if entries.balance_of(customer) or is_pending:
        raise Refusal("The account is not settled, or a request or a charge is still open.")
    days = customer.entries.aggregate(Max("date"), Max("due_date")).values()
    last = max([*filter(None, days), *customer.contracts.values_list("end_date", flat=True)], default=None)
    if not last:
        return
    kept_until_year = (last + TAX_FALLS_DUE).year + YEARS_KEPT
    if today.year <= kept_until_year:
        raise Refusal("This customer's invoices must be kept until the end of %(year)s.", year=kept_until_year)


@transaction.atomic
def anonymise(customer: Customer, now: datetime) -> None:
    customer = locked(Customer, customer.pk)
    check(customer, warsaw.date_of(now))
    utility_id = customer.utility_id
    transfers = Transfer.objects.filter(entries__customer=customer)
    contract_ids = set(Contract.history.filter(customer_id=customer.pk).values_list("id", flat=True))
    others = Contract.objects.exclude(customer=customer)
    points = DeliveryPoint.objects.filter(contracts__customer=customer).exclude(contracts__in=others)
    user_ids = set(CustomerLogin.history.filter(customer_id=customer.pk).values_list("user_id", flat=True))
    _delete_files(customer, transfers)
    for model in (CustomerLogin, CustomerInvitation):
        for row in model.objects.filter(customer=customer):
            row.delete()
    own: dict[Any, Q] = {Customer: Q(id=customer.pk), Transfer: Q(id__in=transfers), DeliveryPoint: Q(id__in=points)}
    for audited in audited_models():
        columns = {field.attname for field in audited._meta.concrete_fields}
        if "customer_id" in columns:
            own[audited] = Q(customer_id=customer.pk)
        elif "contract_id" in columns:
            own[audited] = Q(contract_id__in=contract_ids)
    for audited, condition in own.items():
        history = audited.history.filter(condition)
        erase(history, utility_id)
        audited.objects.filter(pk__in=history.values("id")).update(**dict.fromkeys(audited.personal_fields, ""))
        kind = ContentType.objects.get_for_model(audited)
        LogEntry.objects.filter(content_type=kind, object_id__in={str(row.id) for row in history}).delete()
    sections = Section.objects.filter(invoice__customer=customer)
    for rows in (customer.invoices.all(), sections, customer.entries.all(), customer.notices.all()):
        erase(rows, utility_id)
    Submission.objects.filter(invoice__customer=customer).update(xml=b"", receipt=b"-", error="")
    Discrepancy.objects.filter(invoice__customer=customer).delete()
    for user in User.objects.filter(pk__in=user_ids, customers=None):
        if not user.is_staff:
            _forget(user)
    customer.refresh_from_db()
    customer.name = "—"
    customer.address = "—"
    customer.email_invoices = False
    customer.anonymised_at = now
    customer.save()


def _delete_files(customer: Customer, transfers: QuerySet[Transfer]) -> None:
    """Delete the customer's PDFs, and the imported files that name the customer."""
    kept = ImportedFile.objects.filter(utility=customer.utility_id)
    sources = [
        kept.filter(name=row.history_change_reason, imported_at__gte=row.history_date).last()
        for row in customer.history.filter(history_source=Source.IMPORT)
    ]
    imported = kept.filter(Q(pk__in=[each.pk for each in sources if each]) | Q(pk__in=transfers.values("source")))
    pdfs = InvoicePdf.objects.filter(invoice__customer=customer)
    files = [name for rows in (imported, pdfs) for name in rows.values_list("file", flat=True) if name]
    imported.update(file="")
    pdfs.filter(sha256="").update(error="erased")
    transaction.on_commit(lambda: list(map(default_storage.delete, files)))


def _forget(user: User) -> None:
    """Blank and disable a login. Its row stays, because the history names it by its id."""
    erase(user.states.all(), chain.NATIONAL)
    AccessAttempt.objects.filter(username=user.email).delete()
    user.email = f"erased-{user.pk}@example.invalid"
    user.is_active = False
    user.set_unusable_password()
    user.save()
