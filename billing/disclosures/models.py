"""The texts and figures that staff enter for invoices to carry."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Contract
from common.messages import Message, translatable
from common.period import EARLIEST_DATE, LATEST_DATE
from common.web.display import number, show
from common.web.fields import DayField, ExactDecimalField
from decisions.history.records import Audited
from decisions.models import Utility
from tariffs.rating.vocabulary import Services, Voltage

HOURS_A_YEAR = 8784
# Each field's name, and the words that stand before its figure on an invoice.
SOURCES = {
    "biomass": translatable("biomass and biogas"),
    "geothermal": translatable("geothermal"),
    "wind": translatable("wind"),
    "solar": translatable("solar"),
    "large_hydro": translatable("large hydro"),
    "small_hydro": translatable("small hydro"),
    "hard_coal": translatable("hard coal"),
    "lignite": translatable("lignite"),
    "natural_gas": translatable("natural gas"),
    "nuclear": translatable("nuclear"),
    "other": translatable("other sources"),
}
COSTS = {
    "certificates": translatable("certificates and substitution fees"),
    "trading": translatable("the seller's own costs"),
    "margin": translatable("margin"),
    "excise": translatable("excise"),
    "other": translatable("other costs"),
}
# How far from 100 rounded shares may add up.
MIX_TOLERANCE = Decimal("0.1")
COSTS_TOLERANCE = 2


def _utility() -> Any:
    return models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))


def _hours(label: Any) -> Any:
    return ExactDecimalField(label, max_digits=6, decimal_places=2, validators=[MaxValueValidator(HOURS_A_YEAR)])


def _source(name: str) -> Any:
    return ExactDecimalField(_(SOURCES[name]), max_digits=5, decimal_places=2, default=0)


def _whole_percent(label: Any, **options: Any) -> Any:
    return models.PositiveSmallIntegerField(label, validators=[MaxValueValidator(100)], **options)


def _check_total(shares: list[Any], tolerance: Decimal | int) -> None:
    if None not in shares and abs(sum(shares) - 100) > tolerance:
        raise ValidationError(_("The shares add up to %(sum)s, not to 100.") % {"sum": number(sum(shares))})


class CustomerInformation(Audited):
    utility = models.OneToOneField(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    complaints = models.TextField(
        _("how to complain and settle disputes"),
        max_length=600,
        blank=True,
        help_text=_("Where a complaint goes, who settles a dispute, and where consumers can read their rights."),
    )
    typical_use = models.CharField(
        _("where to find typical use"),
        max_length=200,
        blank=True,
        help_text=_("Such as the address of a page with the average use in each tariff group."),
    )
    is_default_seller = models.BooleanField(
        _("default seller"),
        default=False,
        help_text=_("It must show households a cost breakdown. The first page then says when one is missing."),
    )

    class Meta:
        verbose_name = _("information for customers")
        verbose_name_plural = _("information for customers")
        ordering = ["utility__slug"]

    def __str__(self) -> str:
        return str(self.utility)


class OutageTimes(Audited):
    """The longest outages that are permitted, either in a connection group or under one contract."""

    CONNECTION_GROUPS = [
        (Voltage.LOW.value, _("IV and V: low voltage")),
        (Voltage.MEDIUM.value, _("III: medium voltage")),
        (Voltage.HIGH.value, _("I and II: high voltage")),
    ]

    utility = _utility()
    voltage = models.CharField(
        _("connection groups"),
        max_length=10,
        choices=CONNECTION_GROUPS,
        blank=True,
        help_text=_("A contract belongs to them by its tariff group's voltage. A group that names none is low."),
    )
    contract = models.OneToOneField(
        Contract,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="outage_times",
        verbose_name=_("contract"),
        help_text=_("Instead of connection groups, for a contract that agrees its own times."),
    )
    planned_once = _hours(_("one planned outage (h)"))
    unplanned_once = _hours(_("one unplanned outage (h)"))
    planned_yearly = _hours(_("planned outages in a year (h)"))
    unplanned_yearly = _hours(_("unplanned outages in a year (h)"))

    class Meta:
        verbose_name = _("permitted outage times")
        verbose_name_plural = _("permitted outage times")
        ordering = ["-voltage", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(voltage="") ^ Q(contract=None),
                name="outage_times_have_one_subject",
                violation_error_message=_("Choose either connection groups or a contract."),
            ),
            models.UniqueConstraint(
                fields=["utility", "voltage"],
                condition=~Q(voltage=""),
                name="outage_times_once",
                violation_error_message=_("These connection groups already have their times. Change those."),
            ),
        ]

    def __str__(self) -> str:
        return self.contract.point.code if self.contract else self.get_voltage_display()

    def clean(self) -> None:
        if self.contract and self.utility_id and self.contract.customer.utility_id != self.utility_id:
            raise ValidationError({"contract": _("This belongs to another utility.")})
        if self.contract and self.contract.services == Services.SALE:
            raise ValidationError({"contract": _("This contract does not cover distribution.")})
        for kind in ("planned", "unplanned"):
            once = getattr(self, f"{kind}_once")
            yearly = getattr(self, f"{kind}_yearly")
            if None not in (once, yearly) and yearly < once:
                raise ValidationError({f"{kind}_yearly": _("This cannot be less than one outage.")})


class FuelMix(Audited):
    """The sources of the energy that a seller sold in one year, in percent."""

    utility = _utility()
    year = models.PositiveSmallIntegerField(
        _("year"),
        validators=[MinValueValidator(EARLIEST_DATE.year), MaxValueValidator(LATEST_DATE.year)],
        help_text=_("In which the energy was sold. Invoices and the public page show it once that year is over."),
    )
    biomass = _source("biomass")
    geothermal = _source("geothermal")
    wind = _source("wind")
    solar = _source("solar")
    large_hydro = _source("large_hydro")
    small_hydro = _source("small_hydro")
    hard_coal = _source("hard_coal")
    lignite = _source("lignite")
    natural_gas = _source("natural_gas")
    nuclear = _source("nuclear")
    other = _source("other")
    further_reading = models.CharField(
        _("where to read more"),
        max_length=200,
        help_text=_("About this energy's emissions, about saving energy, and about efficient appliances."),
    )

    class Meta:
        verbose_name = _("fuel mix")
        verbose_name_plural = _("fuel mixes")
        ordering = ["-year", "pk"]
        constraints = [models.UniqueConstraint(fields=["utility", "year"], name="fuel_mix_once")]

    def __str__(self) -> str:
        return str(self.year)

    def clean(self) -> None:
        _check_total([getattr(self, name) for name in SOURCES], MIX_TOLERANCE)

    @classmethod
    def latest(cls, utility_id: int, before_year: int) -> "models.QuerySet[FuelMix]":
        """Return the one that is shown in that year, or none."""
        return cls.objects.filter(utility=utility_id, year__lt=before_year)[:1]

    @property
    def shares(self) -> list[tuple[Message, Decimal]]:
        """The sources that have a share, the largest first."""
        shares = [(Message(words), getattr(self, name)) for name, words in SOURCES.items() if getattr(self, name)]
        return sorted(shares, key=lambda each: -each[1])


class CostBreakdown(Audited):
    """What a default seller's price for households is made of, in whole percent, as its tariff application gave it."""

    utility = _utility()
    valid_from = DayField(_("valid from"), help_text=_("It holds until the next one, or to the end of that year."))
    certificates = _whole_percent(_(COSTS["certificates"]))
    trading = _whole_percent(_(COSTS["trading"]))
    margin = _whole_percent(_(COSTS["margin"]))
    excise = _whole_percent(_(COSTS["excise"]))
    other = _whole_percent(_(COSTS["other"]))
    allowances = _whole_percent(
        _("emission allowances"),
        help_text=_("Their estimated share of the wholesale price. It is not part of the sum."),
    )

    class Meta:
        verbose_name = _("cost breakdown")
        verbose_name_plural = _("cost breakdowns")
        ordering = ["-valid_from", "pk"]
        constraints = [models.UniqueConstraint(fields=["utility", "valid_from"], name="cost_breakdown_once")]

    def __str__(self) -> str:
        return show(self.valid_from)

    def clean(self) -> None:
        _check_total([getattr(self, name) for name in COSTS], COSTS_TOLERANCE)

    @property
    def shares(self) -> list[tuple[Message, Decimal]]:
        return [(Message(words), Decimal(getattr(self, name))) for name, words in COSTS.items()]
