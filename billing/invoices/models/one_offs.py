"""A one-off charge or bonus."""

from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract, Customer
from billing.invoices.models.invoices import Invoice
from billing.ledger.models import money_field
from common.web.display import say
from common.web.fields import DayField
from decisions.history.records import Audited
from tariffs.models import Tariff


class OneOff(Audited):
    """An item of a tariff's list, with its facts. It waits until an invoice takes it."""

    utility_path = "customer__utility"
    personal_fields = ("note",)

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="one_offs", verbose_name=_("customer"))
    contract = models.ForeignKey(Contract, models.PROTECT, null=True, related_name="+", verbose_name=_("contract"))
    date = DayField(_("date"))
    tariff = models.ForeignKey(Tariff, models.PROTECT, related_name="+", verbose_name=_("tariff"))
    item = models.CharField(_("item's key"), max_length=30)
    title = models.JSONField(_("name"))
    facts = models.JSONField(_("facts"))
    gross = money_field(_("gross"))
    note = models.CharField(_("note on the invoice"), max_length=500, blank=True)
    form_key = models.UUIDField(_("form's key"), unique=True, default=uuid4)  # A form sent twice stores one.
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="+", verbose_name=_("invoice"))

    class Meta:
        verbose_name = _("charge or bonus")
        verbose_name_plural = _("charges and bonuses")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{say(self.title)} · {self.customer.code}"
