"""The stored results of pricing real usage under a draft tariff."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Customer
from common.period import Period
from decisions.history.records import Owned
from tariffs.models import Tariff


class Impact(Owned):
    """Twelve months of real usage, priced under a draft and under the tariff before it."""

    utility_path = "tariff__decision__utility"

    tariff = models.OneToOneField(Tariff, models.CASCADE, related_name="impact", verbose_name=_("tariff"))
    fingerprint = models.CharField(max_length=64)  # Of the draft that was priced.
    first_date = models.DateField()
    last_date = models.DateField()
    started_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("impact of a tariff")
        verbose_name_plural = _("impacts of tariffs")

    def __str__(self) -> str:
        return gettext("Impact of %(tariff)s") % {"tariff": self.tariff}

    @property
    def period(self) -> Period:
        return Period(self.first_date, self.last_date)


class CustomerImpact(Owned):
    utility_path = "customer__utility"

    impact = models.ForeignKey(Impact, models.CASCADE, related_name="customers")
    customer = models.ForeignKey(Customer, models.CASCADE, related_name="+")
    is_done = models.BooleanField(default=False)
    amounts = models.JSONField(default=list)  # Group, charge, and net złoty before and after.
    is_newly_priced = models.BooleanField(default=False)  # The tariff before has no price to compare with.
    problem = models.JSONField(null=True)  # Why a period was left out.

    class Meta:
        verbose_name = _("impact on a customer")
        verbose_name_plural = _("impacts on customers")
        indexes = [models.Index(fields=["impact", "id"], condition=models.Q(is_done=False), name="pending_impacts")]

    def __str__(self) -> str:
        return str(self.customer)
