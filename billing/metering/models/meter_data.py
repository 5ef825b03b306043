"""Meters, register readings and days of interval data."""

from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import DeliveryPoint, ImportedFile
from billing.accounts.models.contracts import validate_above_zero
from billing.metering import days
from billing.metering.registers import LABELS
from common.web.display import say, show
from common.web.fields import DayField, ExactDecimalField
from decisions.history.records import Audited
from tariffs.rating.quantities.usage import Series


def register_choices() -> list[tuple[str, str]]:
    return [(key, say(label)) for key, label in LABELS.items()]


class Meter(Audited):
    utility_path = "point__utility"

    point = models.ForeignKey(DeliveryPoint, models.PROTECT, related_name="meters", verbose_name=_("delivery point"))
    number = models.CharField(_("meter's number"), max_length=50)
    digits = models.PositiveSmallIntegerField(
        _("digits"),
        null=True,
        blank=True,
        validators=[MinValueValidator(3), MaxValueValidator(11)],
        help_text=_("Before the decimal mark. With it, a register can roll over."),
    )
    multiplier = ExactDecimalField(
        _("multiplier"),
        default=Decimal(1),
        validators=[validate_above_zero],
        help_text=_("It multiplies readings, the highest power too, but not interval data."),
    )
    installed_date = DayField(_("installed on"), null=True, blank=True)  # None: the point's first known meter.

    class Meta:
        verbose_name = _("meter")
        verbose_name_plural = _("meters")
        ordering = ["point_id", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["point", "installed_date"],
                nulls_distinct=False,
                name="one_meter_at_a_time",
                violation_error_message=_("The point already has a meter. Use “Exchange the meter” on its page."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.number} · {self.point.code}"


class Reading(Audited):
    utility_path = "point__utility"

    class Kind(models.TextChoices):
        PHYSICAL = "physical", _("physical")
        REMOTE = "remote", _("remote")
        CUSTOMER = "customer", _("given by the customer")
        ESTIMATED = "estimated", _("estimated")

    point = models.ForeignKey(DeliveryPoint, models.PROTECT, related_name="readings", verbose_name=_("delivery point"))
    date = DayField(_("date"), help_text=_("The state at the end of this day."))
    register = models.CharField(_("register"), max_length=50, choices=register_choices)
    value = ExactDecimalField(_("meter state"), max_digits=19)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.PHYSICAL)
    is_initial = models.BooleanField(_("a new meter's first state"), default=False)
    rolled_over = models.BooleanField(_("the register rolled over"), default=False)
    basis = models.JSONField(_("basis of the estimate"), null=True, blank=True)
    estimate = ExactDecimalField(_("the estimate that it replaced"), max_digits=19, null=True, blank=True)
    error_percent = models.DecimalField(
        _("known error of the meter (percent)"),
        max_digits=6,
        decimal_places=3,
        null=True,
        blank=True,
        validators=[MinValueValidator(-90), MaxValueValidator(900)],
        help_text=_(
            "Since the real reading before this one; negative if it counts too little. Enter the state as shown."
        ),
    )
    source = models.ForeignKey(
        ImportedFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("file")
    )

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        ordering = ["-date", "point_id", "register"]
        indexes = [models.Index(fields=["-date", "point"])]
        constraints = [
            models.UniqueConstraint(fields=["point", "date", "register", "is_initial"], name="reading_once"),
            models.CheckConstraint(condition=Q(value__gte=0), name="reading_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.point.code}, {show(self.date)}, {say(LABELS.get(self.register))}"

    def take(self, value: Decimal, kind: str | None) -> bool:
        """Set the value and the kind, and return whether anything changed.

        If no kind is given, a new value counts as physical, and so does any value that replaces an estimate.
        """
        was_estimate = self.pk and self.kind == self.Kind.ESTIMATED
        keeps_kind = self.kind == kind if kind else not was_estimate
        if self.pk and self.value == value and keeps_kind:
            return False
        self.kind = kind or self.Kind.PHYSICAL
        if was_estimate and self.kind != self.Kind.ESTIMATED:
            self.estimate = self.value
        if self.value != value:
            self.rolled_over = False
        self.value = value
        self.basis = None
        return True


class IntervalDay(Audited):
    """A point's interval data for one day. One row a day reads twenty times faster than a row for each interval."""

    utility_path = "point__utility"

    point = models.ForeignKey(
        DeliveryPoint, models.PROTECT, related_name="interval_days", db_index=False, verbose_name=_("delivery point")
    )
    date = DayField(_("date"))
    minutes = models.PositiveSmallIntegerField(
        _("minutes in an interval"), choices=[(15, "15"), (60, "60"), (days.DAILY, _("a whole day"))]
    )
    kwh = models.BinaryField(null=True)
    export_kwh = models.BinaryField(null=True)
    inductive_kvarh = models.BinaryField(null=True)
    capacitive_kvarh = models.BinaryField(null=True)
    total_kwh = ExactDecimalField(_("energy (kWh)"), max_digits=19)
    missing = models.PositiveSmallIntegerField(_("missing intervals"))
    estimated = models.PositiveSmallIntegerField(_("estimated intervals"), default=0)
    origins = models.JSONField(_("origins of values"), default=dict, blank=True)  # Of those not from `source`.
    source = models.ForeignKey(
        ImportedFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("file")
    )

    class Meta:
        verbose_name = _("day of interval data")
        verbose_name_plural = _("interval data")
        ordering = ["-date", "point_id"]
        indexes = [models.Index(fields=["-date", "point"])]
        constraints = [models.UniqueConstraint(fields=["point", "date"], name="interval_day_once")]

    def __str__(self) -> str:
        return f"{self.point.code}, {show(self.date)}"

    @property
    def data(self) -> days.Day:
        return days.Day.of(self)

    @property
    def value_origins(self) -> dict[str, Series]:
        """For each value, the id of its file, or ESTIMATE."""
        return days.unpack_origins(self.origins, self.data, self.source_id)
