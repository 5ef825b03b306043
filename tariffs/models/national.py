from django.contrib.postgres.constraints import ExclusionConstraint
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from decisions.audit.history import Audited
from decisions.constraints import same_text, shared_day
from decisions.display import number, show_period
from decisions.fields import DayField, ExactDecimalField, check_order


class NationalRate(Audited):
    """A dated rate that the law sets for every utility."""

    utility_path = None

    class Kind(models.TextChoices):
        VAT = "vat", _("VAT on electricity, percent")

    kind = models.CharField(_("kind"), max_length=30, choices=Kind, default=Kind.VAT)
    value = ExactDecimalField(_("value"))
    valid_from = DayField(_("valid from"))
    valid_to = DayField(_("valid to"), null=True, blank=True, help_text=_("The last day. Empty: open-ended."))

    class Meta:
        verbose_name = _("national rate")
        verbose_name_plural = _("national rates")
        ordering = ["kind", "-valid_from"]
        constraints = [
            ExclusionConstraint(
                name="one_national_rate_a_day",
                expressions=[same_text("kind"), shared_day("valid_from", "valid_to")],
                violation_error_message=_("Another rate of this kind covers some of these days. End that one first."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {number(self.value)}, {show_period(self.valid_from, self.valid_to)}"

    def clean(self) -> None:
        check_order(self.valid_from, self.valid_to, "valid_to")
        if self.kind == self.Kind.VAT and self.value and self.value > 100:
            raise ValidationError({"value": _("A percentage is at most 100.")})
