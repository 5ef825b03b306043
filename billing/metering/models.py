from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import DeliveryPoint, ImportedFile
from billing.metering import days
from billing.metering.registers import LABELS
from decisions.audit.history import Audited
from decisions.display import say, show
from decisions.fields import DayField, ExactDecimalField
from tariffs.rating.arithmetic import trimmed
from tariffs.rating.usage import MISSING


def register_choices() -> list[tuple[str, str]]:
    return [(key, say(label)) for key, label in LABELS.items()]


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
    source = models.ForeignKey(
        ImportedFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("file")
    )

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        ordering = ["-date", "point_id", "register"]
        constraints = [
            models.UniqueConstraint(fields=["point", "date", "register"], name="reading_once"),
            models.CheckConstraint(condition=Q(value__gte=0), name="reading_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.point.code}, {show(self.date)}, {say(LABELS.get(self.register))}"


class IntervalDay(Audited):
    """One row for a point and a day reads twenty times faster than a row for each interval."""

    utility_path = "point__utility"

    point = models.ForeignKey(
        DeliveryPoint, models.PROTECT, related_name="interval_days", verbose_name=_("delivery point")
    )
    date = DayField(_("date"))
    minutes = models.PositiveSmallIntegerField(_("minutes in an interval"), choices=[(15, "15"), (60, "60")])
    kwh = models.BinaryField()
    export_kwh = models.BinaryField(null=True)
    inductive_kvarh = models.BinaryField(null=True)
    capacitive_kvarh = models.BinaryField(null=True)
    total_kwh = ExactDecimalField(_("energy (kWh)"), max_digits=19)
    missing = models.PositiveSmallIntegerField(_("missing intervals"))
    source = models.ForeignKey(
        ImportedFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("file")
    )

    class Meta:
        verbose_name = _("day of interval data")
        verbose_name_plural = _("interval data")
        ordering = ["-date", "point_id"]
        constraints = [models.UniqueConstraint(fields=["point", "date"], name="interval_day_once")]

    def __str__(self) -> str:
        return f"{self.point.code}, {show(self.date)}"

    @property
    def data(self) -> days.Day:
        count = days.slots(self.date, self.minutes)
        packed = {name: getattr(self, name) for name in days.SERIES}
        return days.Day(self.minutes, {name: days.unpack(bytes(each), count) for name, each in packed.items() if each})

    @data.setter
    def data(self, day: days.Day) -> None:
        self.minutes = day.minutes
        for name in days.SERIES:
            setattr(self, name, days.pack(day.series[name]) if name in day.series else None)
        kwh = day.series["kwh"]
        self.total_kwh = trimmed(Decimal(int(kwh[kwh != MISSING].sum())).scaleb(-days.STORED_PLACES))
        self.missing = int((kwh == MISSING).sum())
