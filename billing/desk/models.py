"""A customer's request and its answer."""

import datetime
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract, Customer
from billing.invoices.models import Invoice, OneOff
from billing.ledger.models import money_field
from billing.metering.registers import LABELS
from common.messages import Message
from common.web.fields import BankAccountField, DayField, ExactDecimalField
from decisions.history.records import Audited


class Request(Audited):
    """What a customer asks for in the portal, and the answer. Each kind fills the fields that it needs."""

    utility_path = "customer__utility"
    personal_fields = ("text", "answer", "account")

    class Kind(models.TextChoices):
        READING = "reading", _("a meter reading")
        TERMS = "terms", _("another group or power")
        USE = "use", _("a change of use")
        REFUND = "refund", _("a refund of an overpayment")
        COMPLAINT = "complaint", _("a complaint about a bill")
        BONUS = "bonus", _("a claim for a bonus")

    class Status(models.TextChoices):
        OPEN = "open", _("awaits an answer")
        ACCEPTED = "accepted", _("granted")
        DECLINED = "declined", _("declined")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="requests", verbose_name=_("customer"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    contract = models.ForeignKey(Contract, models.PROTECT, null=True, related_name="+", verbose_name=_("contract"))
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="+", verbose_name=_("invoice"))
    date = DayField(_("date"), null=True)  # Of the reading, the change or the event.
    states = models.JSONField(_("meter state"), default=dict)  # By register.
    group = models.CharField(_("tariff group"), max_length=20, blank=True)
    power_kw = ExactDecimalField(_("contracted power (kW)"), null=True)
    annual_kwh = models.PositiveIntegerField(_("expected yearly use (kWh)"), null=True)
    amount = money_field(_("amount"), null=True)
    account = BankAccountField(_("bank account"), max_length=26, blank=True)
    text = models.TextField(_("description"), blank=True)
    form_key = models.UUIDField(_("form's key"), unique=True, default=uuid4)  # A form sent twice stores one.
    received_date = models.DateField(_("received"))
    deadline = models.DateField(_("answer by"))
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.OPEN)
    answer = models.TextField(_("answer"), blank=True)
    answered_date = models.DateField(_("answered"), null=True)
    bonus = models.ForeignKey(OneOff, models.PROTECT, null=True, related_name="+", verbose_name=_("Bonus"))
    late_bonus = models.ForeignKey(
        OneOff, models.PROTECT, null=True, related_name="+", verbose_name=_("the bonus for a late answer")
    )

    class Meta:
        verbose_name = _("customer's request")
        verbose_name_plural = _("customers' requests")
        ordering = ["-status", "deadline", "pk"]  # Open ones first.

    def __str__(self) -> str:
        return f"#{self.pk}: {self.get_kind_display()}"

    @property
    def tone(self) -> str:
        return {"open": "busy", "accepted": "good"}.get(self.status, "quiet")

    @property
    def readings(self) -> list[tuple[Message, str]]:
        return [(LABELS[register], value) for register, value in self.states.items()]

    def days_late(self, today: datetime.date) -> int:
        return max(((self.answered_date or today) - self.deadline).days, 0)
