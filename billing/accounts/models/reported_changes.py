"""A change of use that a customer has reported, for forecasts to allow for."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models.contracts import Contract
from common.web.display import show
from common.web.fields import DayField
from decisions.history.records import Audited

LARGEST_ANNUAL_KWH = 10**9


class ReportedChange(Audited):
    utility_path = "contract__customer__utility"

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="reported_changes", verbose_name=_("contract"))
    valid_from = DayField(_("use changes from"), help_text=_("Instalments that have been issued stay as they are."))
    percent = models.SmallIntegerField(
        _("change, percent"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-100), MaxValueValidator(10_000)],
        help_text=_("50 is half as much again, and -50 is half. The forecast keeps last year's seasons."),
    )
    annual_kwh = models.PositiveIntegerField(
        _("expected yearly use (kWh)"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(LARGEST_ANNUAL_KWH)],
        help_text=_("Instead of a percentage. The forecast spreads it evenly over the year."),
    )

    class Meta:
        verbose_name = _("reported change of use")
        verbose_name_plural = _("reported changes of use")
        ordering = ["valid_from", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "valid_from"], name="reported_change_date_once"),
            models.CheckConstraint(
                condition=Q(percent=None) ^ Q(annual_kwh=None),
                name="reported_change_has_one_figure",
                violation_error_message=_("Give either the percentage or the yearly use."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.contract.point.code}, {show(self.valid_from)}"

    def clean(self) -> None:
        if self.contract_id and self.valid_from and self.valid_from not in self.contract.period:
            raise ValidationError({"valid_from": _("This day lies outside the contract.")})
