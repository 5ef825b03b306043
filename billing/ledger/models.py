"""Bank transfers, the entries of a customer's account, and interest notes and reminders."""

from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Customer, ImportedFile
from common.web.display import number, show
from decisions.history.records import Audited, Issued
from decisions.models import User, Utility


def money_field(name: Any, **options: Any) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(name, max_digits=22, decimal_places=2, **options)


class Transfer(Audited):
    """A credit on a bank statement."""

    personal_fields = ("payer", "payer_account", "title")

    class Status(models.TextChoices):
        WAITING = "waiting", _("needs a decision")
        BOOKED = "booked", _("booked")
        IGNORED = "ignored", _("not a customer's payment")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    date = models.DateField(_("date"), db_index=True)
    amount = money_field(_("amount"))
    currency = models.CharField(_("currency"), max_length=3)
    payer = models.TextField(_("payer"), blank=True)
    payer_account = models.TextField(_("payer's account"), blank=True)
    virtual_account = models.TextField(_("virtual account"), blank=True)
    title = models.TextField(_("transfer's title"), blank=True)
    reference = models.TextField(_("bank's reference"), blank=True, db_index=True)
    layout = models.CharField(_("kind of statement"), max_length=20)
    statement = models.TextField(_("statement"), blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.WAITING)
    may_repeat = models.BooleanField(_("may repeat another"), default=False)
    doubt = models.JSONField(_("doubt"), null=True)
    source = models.ForeignKey(ImportedFile, models.PROTECT, null=True, related_name="+", verbose_name=_("file"))

    class Meta:
        verbose_name = _("bank transfer")
        verbose_name_plural = _("bank transfers")
        ordering = ["-date", "-pk"]

    def __str__(self) -> str:
        return f"{show(self.date)}, {number(self.amount)} {self.currency}"


class Entry(Issued):
    """One line of a customer's account. Above zero, the customer owes more."""

    utility_path = "customer__utility"

    class Kind(models.TextChoices):
        OPENING = "opening", _("opening balance")
        INVOICE = "invoice", _("invoice")
        CORRECTION = "correction", _("correcting invoice")
        PAYMENT = "payment", _("payment")
        REFUND = "refund", _("refund")
        INTEREST = "interest", _("interest")
        REVERSAL = "reversal", _("reversal")

    customer = models.ForeignKey(
        Customer, models.PROTECT, related_name="entries", db_index=False, verbose_name=_("customer")
    )
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    date = models.DateField(_("date"))
    due_date = models.DateField(_("due date"), null=True)
    amount = money_field(_("amount"))
    balance = money_field(_("balance"))  # After this entry.
    reference = models.CharField(_("document"), max_length=100, blank=True)
    reference_key = models.CharField(max_length=100, blank=True, db_index=True)  # As payers' titles are searched.
    invoice_id = models.BigIntegerField(null=True, unique=True)
    buyer_has_nip = models.BooleanField(null=True)  # On that invoice. None: as the customer has.
    settles = ArrayField(models.BigIntegerField(), default=list)  # The entries that a credit is meant for.
    transfer = models.ForeignKey(Transfer, models.PROTECT, null=True, related_name="entries")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    note = models.TextField(_("note"), blank=True)
    entered_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("entered by"))
    entered_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("ledger entry")
        verbose_name_plural = _("ledger entries")
        ordering = ["pk"]
        indexes = [models.Index(fields=["customer", "id"], name="entries_by_customer")]
        constraints = [
            models.CheckConstraint(condition=~Q(kind="payment") | Q(amount__lt=0), name="a_payment_is_a_credit")
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.reference or show(self.date)} · {self.customer.code}"

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("note",)


class Notice(Issued):
    """An interest note or a reminder, with its own copy of all that it prints."""

    utility_path = "customer__utility"

    class Kind(models.TextChoices):
        INTEREST = "interest", _("interest note")
        REMINDER = "reminder", _("reminder")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="notices", verbose_name=_("customer"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    number = models.CharField(_("number"), max_length=40)
    date = models.DateField(_("date"))
    due_date = models.DateField(_("due date"))
    amount = money_field(_("amount"))
    seller = models.JSONField()
    buyer = models.JSONField()
    rows = models.JSONField()
    entry = models.OneToOneField(Entry, models.PROTECT, null=True, related_name="notice")

    class Meta:
        verbose_name = _("note or reminder")
        verbose_name_plural = _("notes and reminders")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.number

    @property
    def is_cancelled(self) -> bool:
        return hasattr(self.entry, "reversal")

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("buyer",)


class CustomerAccount(Customer):
    """A customer, as the admin lists them by balance."""

    class Meta:
        proxy = True
        verbose_name = _("customer's account")
        verbose_name_plural = _("customers' accounts")
