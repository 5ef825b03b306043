"""Rates that the law sets for every utility, such as VAT."""

from collections.abc import Collection

from django.contrib.postgres.constraints import ExclusionConstraint
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from common.messages import Message
from common.period import Period
from common.web.constraints import same_number, same_text, shared_day
from common.web.display import number, show_period
from common.web.fields import DayField, ExactDecimalField, check_order, choices
from decisions.history.records import Audited
from decisions.models import User
from tariffs.models.tariff import Tariff
from tariffs.rating import national
from tariffs.rating.vocabulary import National

STATUSES = [(each.value, each.label) for each in Tariff.Status if each is not Tariff.Status.SUBMITTED]


class NationalRate(Audited):
    """A dated rate that the law sets for every utility. Once approved, a trigger freezes it."""

    utility_path = None

    kind = models.CharField(_("kind"), max_length=30, choices=choices(National), default=National.VAT.value)
    annual_kwh_from = models.PositiveIntegerField(
        _("yearly use from (kWh)"), default=0, help_text=_("For the flat capacity fee: add one rate for each bracket.")
    )
    value = ExactDecimalField(_("value"))
    valid_from = DayField(_("valid from"))
    valid_to = DayField(_("valid to"), null=True, blank=True, help_text=_("The last day. Empty: open-ended."))
    basis = models.CharField(_("legal basis"), max_length=250, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=STATUSES, default=Tariff.Status.DRAFT)
    approved_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved on"), null=True, blank=True)

    class Meta:
        verbose_name = _("national rate")
        verbose_name_plural = _("national rates")
        ordering = ["kind", "-valid_from", "annual_kwh_from"]
        constraints = [
            ExclusionConstraint(
                name="one_national_rate_a_day",
                condition=Q(status="approved"),
                expressions=[same_text("kind"), same_number("annual_kwh_from"), shared_day("valid_from", "valid_to")],
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {number(self.value)}, {self.days_in_words}"

    def clean(self) -> None:
        check_order(self.valid_from, self.valid_to, "valid_to")
        if self.kind == National.VAT and self.value and self.value > 100:
            raise ValidationError({"value": _("A percentage is at most 100.")})
        if self.annual_kwh_from and self.kind != National.CAPACITY_FLAT:
            raise ValidationError({"annual_kwh_from": _("This rate has no brackets.")})

    def validate_constraints(self, exclude: Collection[str] | None = None) -> None:
        if not self.is_draft:  # A draft may overlap; and Django fails on a condition whose field a form lacks.
            super().validate_constraints(exclude)

    @property
    def is_draft(self) -> bool:
        return self.status == Tariff.Status.DRAFT

    @property
    def label(self) -> Message:
        return National(self.kind).label

    @property
    def validity(self) -> Period:
        return Period.open_ended(self.valid_from, self.valid_to)

    @property
    def days_in_words(self) -> str:
        return show_period(self.valid_from, self.valid_to)

    def as_value(self) -> national.NationalRate:
        return national.NationalRate(National(self.kind), self.validity, self.value, self.annual_kwh_from)
