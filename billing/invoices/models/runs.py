"""A bill run and its items, one for each contract."""

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract
from common.web.fields import DayField
from decisions.history.records import Owned
from decisions.models import User, Utility


class BillRun(Owned):
    """One run over a utility's contracts. All its state is here and in its items, so any worker can carry it on."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    to_date = DayField(_("bill periods that end by"))
    issue_date = models.DateField(_("date of issue"))
    is_dry = models.BooleanField(_("dry run"), default=False)  # It checks and lists, and issues nothing.
    is_scheduled = models.BooleanField(default=False)
    outcome = models.JSONField(null=True)  # Its final counts.
    started_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("started by"))
    started_at = models.DateTimeField(_("started on"), auto_now_add=True)

    class Meta:
        verbose_name = _("bill run")
        verbose_name_plural = _("bill runs")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return (gettext("Dry run %(number)s") if self.is_dry else gettext("Run %(number)s")) % {"number": self.pk}


class RunItemQuerySet(models.QuerySet["RunItem"]):
    def still_held(self) -> "RunItemQuerySet":
        """Return the holds that no later run has looked at again."""
        later = RunItem.objects.filter(
            contract=OuterRef("contract"), run__gt=OuterRef("run"), run__to_date__gte=OuterRef("held_to")
        ).exclude(status=RunItem.Status.PENDING)
        return self.filter(~Exists(later), status=RunItem.Status.HELD)


class RunItem(Owned):
    utility_path = "run__utility"

    class Status(models.TextChoices):
        PENDING = "pending"
        DONE = "done"
        HELD = "held"

    run = models.ForeignKey(BillRun, models.CASCADE, related_name="items", verbose_name=_("bill run"))
    # A contract that was entered by mistake can be deleted until it has an invoice.
    contract = models.ForeignKey(Contract, models.CASCADE, related_name="+", verbose_name=_("contract"))
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    held_from = models.DateField(null=True)
    held_to = models.DateField(null=True)
    reasons = models.JSONField(default=list)  # Messages, shown in the reader's language.
    due = models.JSONField(default=list)  # What a dry run would issue.

    objects = RunItemQuerySet.as_manager()

    class Meta:
        verbose_name = _("held contract")
        verbose_name_plural = _("held contracts")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["run", "contract"], name="run_item_once")]
        indexes = [
            models.Index(fields=["run", "id"], condition=Q(status="pending"), name="pending_run_items"),
            models.Index(fields=["id"], condition=Q(status="held"), name="held_run_items"),
        ]

    def __str__(self) -> str:
        return f"{self.run} · {self.contract}"
