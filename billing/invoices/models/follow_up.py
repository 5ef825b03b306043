"""What changes around an invoice after it is issued."""

from django.contrib.postgres.constraints import ExclusionConstraint
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract, Customer, DeliveryPoint
from billing.invoices.models.invoices import Invoice, Section
from billing.ledger.models import money_field
from common.web.constraints import same_number, shared_day
from decisions.history.records import Owned
from decisions.models import User


class BilledDays(Owned):
    """The section that now stands for these days. A correction takes them over; one to zero frees them."""

    utility_path = "point__utility"

    section = models.OneToOneField(Section, models.PROTECT, related_name="billed")
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="billed")
    point = models.ForeignKey(DeliveryPoint, models.PROTECT, related_name="+")
    first_date = models.DateField()
    last_date = models.DateField()
    # These two only save pricing it again, and each review renews them.
    relies_until = models.DateField(null=True)  # Facts of later days cannot change it. None: not known.
    closing = models.JSONField(null=True)  # What it leaves to the next period, if that is not its section's.

    class Meta:
        verbose_name = _("invoice section")
        constraints = [
            # By point rather than contract: moving a day from one contract to the next cannot bill it again.
            ExclusionConstraint(
                name="no_day_billed_twice", expressions=[same_number("point"), shared_day("first_date", "last_date")]
            )
        ]

    def __str__(self) -> str:
        return str(self.section)


class Discrepancy(Owned):
    """An invoice that today's facts would price differently."""

    utility_path = "invoice__utility"

    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="discrepancy", verbose_name=_("invoice"))
    before = money_field(_("Before"))  # To pay, with its corrections.
    after = money_field(_("After"), null=True)  # None: it cannot be priced now.
    problem = models.JSONField(null=True)
    # Set when staff have asked for the correction, which a task then issues.
    reason = models.CharField(max_length=250, blank=True)
    requested_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = _("invoice to correct")
        verbose_name_plural = _("invoices to correct")
        ordering = ["invoice_id"]

    def __str__(self) -> str:
        return str(self.invoice)


class ReplayMark(Owned):
    """How far a customer's invoices are known to agree with the facts."""

    utility_path = "customer__utility"

    customer = models.OneToOneField(Customer, models.CASCADE, primary_key=True, related_name="+")
    checked_at = models.DateTimeField()  # Changes that were made later have not been looked at.
    relies_until = models.DateField()  # Facts of later days cannot change any of the invoices.
    stale_from = models.DateField(null=True)  # A change was seen from this day on, and awaits its review.

    class Meta:
        indexes = [models.Index(fields=["customer"], condition=Q(stale_from__isnull=False), name="stale_customers")]

    def __str__(self) -> str:
        return str(self.customer)


class ReviewMark(models.Model):
    """One row: when the history was last searched for changes that touch invoices."""

    searched_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.searched_at)


class Delivery(Owned):
    utility_path = "invoice__utility"

    class Status(models.TextChoices):
        TO_PRINT = "to_print", _("to print")
        PRINTED = "printed", _("printed")
        TO_MAIL = "to_mail", _("to e-mail")
        SENDING = "sending", _("being sent, or cut off while sending")
        MAILED = "mailed", _("e-mailed")
        IN_FOLDER = "in_folder", _("not sent: mail is not set up")
        FAILED = "failed", _("could not be e-mailed")

    invoice = models.OneToOneField(Invoice, models.PROTECT, related_name="delivery", verbose_name=_("invoice"))
    status = models.CharField(_("status"), max_length=10, choices=Status, db_index=True)
    attempts = models.PositiveSmallIntegerField(_("attempts"), default=0)
    next_attempt_at = models.DateTimeField(null=True)
    changed_at = models.DateTimeField(_("When"), auto_now=True)
    error = models.CharField(_("Error"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("delivery")
        verbose_name_plural = _("deliveries")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return str(self.invoice)
