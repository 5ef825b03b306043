"""What a tariff version consists of. The fields mirror `tariffs.rating.tariff`."""

from typing import Any

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.messages import Refusal
from common.validation import parse
from common.web.constraints import same_text, shared_day
from common.web.display import say
from common.web.fields import ExactDecimalField, choices, cleaned
from decisions.history.records import Audited
from tariffs.models.tariff import Tariff, validate_months
from tariffs.rating import tariff as values
from tariffs.rating.completeness import rate_problem
from tariffs.rating.registry import all_charges, rated_charges
from tariffs.rating.rules import RULE_KINDS
from tariffs.rating.schedules import parse_hours
from tariffs.rating.tariff import in_words
from tariffs.rating.vocabulary import (
    Clock,
    DayKind,
    DaysOff,
    FeeKind,
    FeeUnit,
    National,
    PriceSet,
    RateUnit,
    Season,
    Utilisation,
    Voltage,
    Zone,
)

MONTHS_VALIDATORS = [MinValueValidator(1), MaxValueValidator(12)]
PHASES = [(1, _("single-phase")), (3, _("three-phase"))]


# These are functions, so that a new kind of charge needs no migration.
def charge_choices() -> list[tuple[str, Any]]:
    return choices(all_charges())


def rated_charge_choices() -> list[tuple[str, Any]]:
    return choices(rated_charges())


def followed_rate_choices() -> list[tuple[str, Any]]:
    return choices(kind for kind in National if any(kind in charge.national for charge in rated_charges()))


def validate_hours(text: str) -> None:
    cleaned(parse_hours, text)


class Schedule(Audited):
    utility_path = "tariff__decision__utility"

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="schedules", verbose_name=_("tariff"))
    name = models.CharField(_("name"), max_length=100)
    other_hours = models.CharField(
        _("zone of the other hours"),
        max_length=30,
        choices=choices(Zone),
        help_text=_("Every hour that the rows below do not list falls in this zone."),
    )
    clock = models.CharField(_("meter's clock"), max_length=10, choices=choices(Clock), default=Clock.LOCAL.value)
    days_off = models.CharField(
        _("days off"),
        max_length=30,
        choices=choices(DaysOff),
        default=DaysOff.NONE.value,
        help_text=_("On these days only the rows for days off apply."),
    )
    days_off_need_meter = models.BooleanField(_("only where the meter can tell days off"), default=False)
    clause = models.CharField(_("clause"), max_length=100)

    class Meta:
        verbose_name = _("zone schedule")
        verbose_name_plural = _("zone schedules")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["tariff", "name"], name="schedule_name_once")]

    def __str__(self) -> str:
        return f"{self.name} · {self.tariff}"


class ZoneHours(Audited):
    utility_path = "schedule__tariff__decision__utility"

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="hours", verbose_name=_("zone schedule"))
    zone = models.CharField(_("zone"), max_length=30, choices=choices(Zone))
    hours = models.CharField(_("hours"), max_length=200, validators=[validate_hours], help_text="7-13, 15:30-22")
    months = models.CharField(
        _("months"), max_length=40, default="1-12", validators=[validate_months], help_text="10-3"
    )
    days = models.CharField(_("days"), max_length=10, choices=choices(DayKind), default=DayKind.ORDINARY.value)
    variant = models.CharField(
        _("variant"), max_length=30, blank=True, help_text=_("Where contracts choose. The first is the default.")
    )

    class Meta:
        verbose_name = _("hours of a zone")
        verbose_name_plural = _("hours of zones")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_zone_display()} {self.hours} · {self.schedule}"


class Group(Audited):
    utility_path = "tariff__decision__utility"

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="groups", verbose_name=_("tariff"))
    code = models.CharField(
        _("symbol"), max_length=20, validators=[RegexValidator(r"^[\w.+-]+\Z", _("Write it without spaces, as C22a."))]
    )
    description = models.CharField(_("description"), max_length=250, blank=True)
    schedule = models.ForeignKey(
        Schedule,
        models.RESTRICT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("zone schedule"),
        help_text=_("Empty: one zone."),
    )
    priced = models.BooleanField(_("priced"), default=True, help_text=_("An unpriced group's contracts are held."))
    metered = models.BooleanField(_("metered"), default=True, help_text=_("Off for flat-rate groups, such as R."))
    billing_months = models.PositiveSmallIntegerField(
        _("billing period in months"), default=1, validators=MONTHS_VALIDATORS
    )
    longest_billing_months = models.PositiveSmallIntegerField(
        _("longest billing period in months"), null=True, blank=True, validators=MONTHS_VALIDATORS
    )
    voltage = models.CharField(_("voltage"), max_length=10, choices=choices(Voltage), blank=True)
    households_only = models.BooleanField(_("households only"), default=False)
    reserved_for = models.CharField(
        _("reserved for"),
        max_length=200,
        blank=True,
        default="",
        db_default="",
        help_text=_("Such as fire brigades. Staff judge who qualifies, and advice never offers the group."),
    )
    power_up_to_kw = ExactDecimalField(_("power up to (kW)"), null=True, blank=True)
    fuse_up_to_a = models.PositiveSmallIntegerField(_("fuse up to (A)"), null=True, blank=True)
    power_above_kw = ExactDecimalField(_("power above (kW)"), null=True, blank=True)
    fuse_above_a = models.PositiveSmallIntegerField(_("fuse above (A)"), null=True, blank=True)
    annual_kwh_above = models.PositiveIntegerField(_("yearly use above (kWh)"), null=True, blank=True)
    clause = models.CharField(_("clause"), max_length=100, blank=True)

    class Meta:
        verbose_name = _("tariff group")
        verbose_name_plural = _("tariff groups")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["tariff", "code"], name="group_code_once")]

    def __str__(self) -> str:
        return f"{self.code} · {self.tariff}"

    def clean(self) -> None:
        if self.schedule and self.tariff_id and self.schedule.tariff_id != self.tariff_id:
            raise ValidationError({"schedule": _("This belongs to another tariff.")})


class Rate(Audited):
    utility_path = "group__tariff__decision__utility"

    group = models.ForeignKey(Group, models.CASCADE, related_name="rates", verbose_name=_("tariff group"))
    charge = models.CharField(_("charge"), max_length=30, choices=rated_charge_choices)
    zone = models.CharField(_("zone"), max_length=30, choices=choices(Zone), blank=True)
    season = models.CharField(_("season"), max_length=10, choices=choices(Season), blank=True)
    phases = models.PositiveSmallIntegerField(_("phases"), choices=PHASES, null=True, blank=True)
    billing_months = models.PositiveSmallIntegerField(
        _("billing period in months"), null=True, blank=True, validators=MONTHS_VALIDATORS
    )
    remote = models.BooleanField(
        _("read remotely"), null=True, blank=True, choices=[(None, "—"), (True, _("yes")), (False, _("no"))]
    )
    price_set = models.CharField(_("price set"), max_length=10, choices=choices(PriceSet), blank=True)
    annual_kwh_from = models.PositiveIntegerField(_("yearly use from (kWh)"), default=0)
    area = models.CharField(_("area"), max_length=50, blank=True, default="", db_default="")
    months = models.CharField(
        _("months"),
        max_length=40,
        blank=True,
        default="",
        db_default="",
        validators=[validate_months],
        help_text="10-3",
    )
    utilisation = models.CharField(
        _("use of contracted power"), max_length=10, choices=choices(Utilisation), blank=True, default="", db_default=""
    )
    prepaid = models.BooleanField(
        _("prepaid meter"),
        default=False,
        db_default=False,
        help_text=_("With a prepaid meter, this rate takes the place of the charge's other rates."),
    )
    value = ExactDecimalField(_("rate"), null=True, blank=True)
    national = models.CharField(_("or a national rate"), max_length=30, choices=followed_rate_choices, blank=True)
    unit = models.CharField(_("unit"), max_length=20, choices=choices(RateUnit))
    clause = models.CharField(_("clause"), max_length=100)

    class Meta:
        verbose_name = _("rate")
        verbose_name_plural = _("rates")
        ordering = ["pk"]
        constraints = [models.CheckConstraint(condition=Q(value__gte=0), name="rate_not_negative")]

    def __str__(self) -> str:
        return f"{self.what} · {self.group}"

    def clean(self) -> None:
        check_rate(self)

    @property
    def when(self) -> str:
        """Return the rate's conditions in words."""
        return ", ".join(map(say, in_words(as_rate(self).conditions._asdict())))

    @property
    def what(self) -> str:
        return ", ".join(str(name) for name in (self.get_charge_display(), self.when) if name)


def as_rate(row: models.Model) -> values.Rate:
    given = {name: getattr(row, name, "") for name in values.Rate.model_fields}
    return parse(values.Rate, {"clause": ""} | {name: value for name, value in given.items() if value != ""})


def check_rate(row: models.Model) -> None:
    try:
        problem = rate_problem(as_rate(row))
    except Refusal:
        return  # The fields' own checks name what is wrong.
    if problem:
        raise ValidationError(say(problem))


def rule_kinds() -> list[tuple[str, str]]:
    return [(kind, gettext(rule.title)) for kind, rule in RULE_KINDS.items()]


class Rule(Audited):
    utility_path = "tariff__decision__utility"

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="rules", verbose_name=_("tariff"))
    kind = models.CharField(_("kind"), max_length=40, choices=rule_kinds)
    clause = models.CharField(_("clause"), max_length=100)
    groups = ArrayField(
        models.CharField(max_length=20),
        default=list,
        blank=True,
        verbose_name=_("groups"),
        help_text=_("Symbols with commas between them. Empty: every group."),
    )
    parameters = models.JSONField(_("parameters"), default=dict, blank=True)

    class Meta:
        verbose_name = _("billing rule")
        verbose_name_plural = _("billing rules")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} · {self.tariff}"


class Fee(Audited):
    utility_path = "tariff__decision__utility"

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="fees", verbose_name=_("tariff"))
    kind = models.CharField(_("kind"), max_length=30, choices=choices(FeeKind))
    name = models.CharField(_("name"), max_length=250)
    value = ExactDecimalField(_("value"))
    divisor = models.PositiveSmallIntegerField(
        _("divided by"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("For a share of the average wage: 1/15 is the value 1, divided by 15."),
    )
    unit = models.CharField(_("unit"), max_length=20, choices=choices(FeeUnit), default=FeeUnit.PER_EVENT.value)
    outside_vat = models.BooleanField(_("outside VAT"), default=False)
    late_answer = models.BooleanField(_("the bonus for a late answer"), default=False)
    clause = models.CharField(_("clause"), max_length=100)

    class Meta:
        verbose_name = _("fee or bonus")
        verbose_name_plural = _("fees and bonuses")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.name} · {self.tariff}"


class Coverage(models.Model):
    """The days on which an approved version prices one service for one group. A trigger keeps these rows."""

    tariff = models.ForeignKey(Tariff, models.DO_NOTHING, related_name="+")
    slot = models.TextField()  # utility/service/group
    valid_from = models.DateField()
    valid_to = models.DateField(null=True)

    class Meta:
        constraints = [
            ExclusionConstraint(
                name="one_price_for_a_day", expressions=[same_text("slot"), shared_day("valid_from", "valid_to")]
            )
        ]

    def __str__(self) -> str:
        return self.slot
