"""Dated events and statements that change a contract's bill."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.accounts.models.contracts import Contract, validate_above_zero
from common.messages import Refusal
from common.validation import parse
from common.web.display import as_validation_error, show
from common.web.fields import DayField, ExactDecimalField, choices
from decisions.history.records import Audited
from tariffs.rating import circumstances


class Circumstance(Audited):
    utility_path = "contract__customer__utility"

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="circumstances", verbose_name=_("contract"))
    kind = models.CharField(_("kind"), max_length=30, choices=choices(circumstances.CircumstanceKind))
    valid_from = DayField(_("first day"))
    valid_to = DayField(_("last day"), null=True, blank=True)
    hours = models.CharField(_("hours"), max_length=100, blank=True, help_text=_("Such as 10-14. Empty: all day."))
    power_kw = ExactDecimalField(
        _("power (kW)"),
        null=True,
        blank=True,
        validators=[validate_above_zero],
        help_text=_(
            "After a fault: the total power of the customer's places. For a faulty meter: the connection power."
        ),
    )
    kwh = ExactDecimalField(_("energy (kWh)"), null=True, blank=True, max_digits=19)

    class Meta:
        verbose_name = _("circumstance")
        verbose_name_plural = _("circumstances")
        ordering = ["valid_from", "pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {show(self.valid_from)} · {self.contract.point.code}"

    def clean(self) -> None:
        if not (self.kind and self.valid_from):
            return  # The fields' own checks name what is missing.
        try:
            self.as_value()
        except Refusal as refusal:
            raise as_validation_error(refusal) from None

    def as_value(self) -> circumstances.Circumstance:
        values = {
            "kind": self.kind,
            "from": self.valid_from,
            "to": self.valid_to,
            "hours": self.hours or None,
            "power_kw": self.power_kw,
            "kwh": self.kwh,
        }
        return parse(circumstances.Circumstance, values)
