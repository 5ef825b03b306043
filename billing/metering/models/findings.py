"""A doubt about a point's meter data."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract
from common.period import Period
from common.web.display import show_period
from decisions.history.records import Audited


class Finding(Audited):
    """Something in a point's meter data that a person should look at."""

    utility_path = "contract__customer__utility"

    class Kind(models.TextChoices):
        GOES_DOWN = "goes_down", _("a state goes down")
        NO_READING = "no_reading", _("a reading is missing")
        GAP = "gap", _("a gap in interval data")
        SPIKE = "spike", _("a spike")
        ZEROS = "zeros", _("a run of zeros")
        AHEAD = "ahead", _("data for days still to come")

    class Status(models.TextChoices):
        OPEN = "open", _("open")
        ACCEPTED = "accepted", _("accepted as it is")
        CORRECTED = "corrected", _("corrected")
        ESTIMATED = "estimated", _("estimated")

    HOLDING = (Kind.GOES_DOWN, Kind.NO_READING, Kind.GAP)

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="findings", verbose_name=_("contract"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    first_date = models.DateField(_("first day"))  # With the last, the billing period.
    last_date = models.DateField(_("last day"))
    date = models.DateField(_("date"))  # Of the reading, or the first day concerned.
    register = models.CharField(_("register"), max_length=50, blank=True)  # Empty for interval data.
    message = models.JSONField(_("description"))
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.OPEN)

    class Meta:
        verbose_name = _("doubt about meter data")
        verbose_name_plural = _("meter data to check")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.contract.point.code}, {show_period(self.first_date, self.last_date)}: {self.get_kind_display()}"

    @property
    def period(self) -> Period:
        return Period(self.first_date, self.last_date)

    @property
    def holds(self) -> bool:
        return self.kind in self.HOLDING
