"""A contract, with its dated terms, special rates and a prosumer's opening balances."""

from datetime import date

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from billing.accounts.models.customers import Customer, DeliveryPoint
from common.period import DAY, Period
from common.web.constraints import same_number, shared_day
from common.web.display import show
from common.web.fields import DayField, ExactDecimalField, check_order, choices
from decisions.history.records import Audited
from decisions.models import Utility
from tariffs.models.parts import MONTHS_VALIDATORS, PHASES, as_rate, check_rate, rated_charge_choices
from tariffs.rating import supply
from tariffs.rating.prosumers.balances import ExportBalance
from tariffs.rating.terms import HOURS_IN_LONGEST_MONTH, Terms
from tariffs.rating.vocabulary import (
    Clock,
    Losses,
    PriceSet,
    RateUnit,
    Season,
    Service,
    Services,
    Settlement,
    Zone,
)


def validate_above_zero(value: object) -> None:
    if value == 0:
        raise ValidationError(_("This must be above zero, or empty."))


class Contract(Audited):
    utility_path = "customer__utility"

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="contracts", verbose_name=_("customer"))
    point = models.ForeignKey(DeliveryPoint, models.PROTECT, related_name="contracts", verbose_name=_("delivery point"))
    start_date = DayField(_("first day"))
    end_date = DayField(_("last day"), null=True, blank=True)
    changes_seller = models.BooleanField(
        _("ends by a change of seller"),
        default=False,
        db_default=False,
        help_text=_(
            "The last invoice then refunds a prosumer's deposit up to its cap, if the tariff's rule allows it."
        ),
    )
    billed_until = DayField(
        _("billed by an earlier system until"),
        null=True,
        blank=True,
        help_text=_("Nothing up to and including this day is billed here. Enter the meter's state for that day."),
    )
    forecast_months = models.PositiveSmallIntegerField(
        _("a forecast instalment every (months)"),
        null=True,
        blank=True,
        validators=MONTHS_VALIDATORS,
        help_text=_("Within a longer billing period. The settlement then deducts them."),
    )
    by_readings = models.BooleanField(
        _("billed from reading to reading"),
        default=False,
        db_default=False,
        help_text=_("A period then ends on the day when the meter is read, and not with a calendar month."),
    )
    services = models.CharField(
        _("services"),
        max_length=20,
        choices=choices(Services),
        blank=True,
        help_text=_("Empty: all that the utility's tariffs offer for the group."),
    )
    distributor = models.ForeignKey(
        Utility,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("distributor"),
        help_text=_("Only if distribution is billed under another utility's tariff."),
    )

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(condition=Q(end_date__gte=F("start_date")), name="contract_dates_in_order"),
            models.CheckConstraint(condition=~Q(services=""), name="contract_names_its_services"),
            ExclusionConstraint(
                name="one_contract_a_day_at_a_point",
                expressions=[same_number("point"), shared_day("start_date", "end_date")],
                violation_error_message=_("Another contract covers this delivery point on some of these days."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.point.code} · {self.customer}"

    def clean(self) -> None:
        check_order(self.start_date, self.end_date, "end_date")
        if self.changes_seller and not self.end_date:
            raise ValidationError({"changes_seller": _("A change of seller needs the contract's last day.")})
        if self.customer_id and self.point_id and self.customer.utility_id != self.point.utility_id:
            raise ValidationError({"point": _("This belongs to another utility.")})
        if self.distributor_id and self.services not in ("", Services.BOTH):
            raise ValidationError({"distributor": _("A distributor goes with sale and distribution together.")})

    @property
    def period(self) -> Period:
        return Period.open_ended(self.start_date, self.end_date)

    @property
    def first_day_here(self) -> date:
        """The first day that this system bills. An earlier system may have billed the days before."""
        first: date = max(self.start_date, self.billed_until + DAY) if self.billed_until else self.start_date
        return first

    def provider_id(self, service: Service) -> int:
        if service is Service.DISTRIBUTION and self.distributor_id:
            return self.distributor_id
        return self.customer.utility_id

    def terms_by_date(self) -> dict[date, Terms]:
        return {row.valid_from: row.as_value() for row in self.terms.all()}


class ContractTerms(Audited):
    """A contract's terms from one date until the next terms start. The fields mirror `tariffs.rating.terms.Terms`."""

    utility_path = "contract__customer__utility"
    personal_fields = ("override_reason",)

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="terms", verbose_name=_("contract"))
    valid_from = DayField(_("valid from"), blank=True, help_text=_("Empty: from the contract's first day."))
    group = models.CharField(_("tariff group"), max_length=20, db_index=True)
    billing_months = models.PositiveSmallIntegerField(
        _("billing period in months"),
        blank=True,
        validators=MONTHS_VALIDATORS,
        help_text=_("Empty: as the group has it."),
    )
    power_kw = ExactDecimalField(_("contracted power (kW)"), null=True, blank=True, validators=[validate_above_zero])
    fuse_a = models.PositiveSmallIntegerField(_("fuse (A)"), null=True, blank=True, validators=[MinValueValidator(1)])
    phases = models.PositiveSmallIntegerField(_("phases"), choices=PHASES, null=True, blank=True)
    annual_kwh = ExactDecimalField(_("yearly use (kWh)"), null=True, blank=True, max_digits=19)
    clock = models.CharField(
        _("meter's clock"),
        max_length=10,
        choices=choices(Clock),
        blank=True,
        help_text=_("Empty: as the group has it."),
    )
    days_off = models.BooleanField(_("the meter can tell days off"), default=True)
    zone_variant = models.CharField(
        _("variant of the zones' hours"), max_length=30, blank=True, help_text=_("Empty: as the group has it.")
    )
    reactive = models.BooleanField(
        _("pays for reactive energy"),
        null=True,
        blank=True,
        choices=[(None, _("as the group has it")), (True, _("yes")), (False, _("no"))],
    )
    tg_phi0 = ExactDecimalField(_("agreed tg φ₀"), null=True, blank=True)
    losses = models.CharField(_("losses"), max_length=10, choices=choices(Losses), blank=True)
    summation = models.BooleanField(_("summation metering"), default=False)
    power_reduced = models.BooleanField(_("contracted power was reduced"), default=False)
    hours = ExactDecimalField(
        _("hours a month (no meter)"), null=True, blank=True, validators=[MaxValueValidator(HOURS_IN_LONGEST_MONTH)]
    )
    sirens = models.PositiveSmallIntegerField(_("siren motors (no meter)"), null=True, blank=True)
    voltage_kv = ExactDecimalField(_("voltage (kV)"), null=True, blank=True, validators=[validate_above_zero])
    household = models.BooleanField(
        _("household"), null=True, blank=True, choices=[(None, "—"), (True, _("yes")), (False, _("no"))]
    )
    remote = models.BooleanField(_("read remotely"), default=False)
    price_set = models.CharField(
        _("price set"), max_length=10, choices=choices(PriceSet), default=PriceSet.END_USER.value
    )
    meter_a = ExactDecimalField(_("meter's rated current (A)"), null=True, blank=True, validators=[validate_above_zero])
    losses_percent = ExactDecimalField(
        _("agreed losses, percent"), null=True, blank=True, validators=[MaxValueValidator(100)]
    )
    reliability_percent = ExactDecimalField(_("surcharge for higher reliability, percent"), null=True, blank=True)
    settlement = models.CharField(_("prosumer's settlement"), max_length=20, choices=choices(Settlement), blank=True)
    installation_kw = ExactDecimalField(
        _("installation's power (kW)"), null=True, blank=True, validators=[validate_above_zero]
    )
    area = models.CharField(
        _("area"),
        max_length=50,
        blank=True,
        default="",
        db_default="",
        help_text=_("Where the tariff has different rates for its areas."),
    )
    prepaid = models.BooleanField(_("prepaid meter"), default=False, db_default=False)
    connections = models.PositiveSmallIntegerField(
        _("metered places that share the power"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("The delivery point then holds the sum of their meters' data."),
    )
    storage = models.BooleanField(_("energy storage"), default=False, db_default=False)
    supplies_others = models.BooleanField(
        _("a network or a generator that supplies end users"),
        default=False,
        db_default=False,
        help_text=_("Its statements of their energy go under the contract's circumstances."),
    )
    mean_power_kw = ExactDecimalField(
        _("mean contracted power of the last year (kW)"),
        null=True,
        blank=True,
        validators=[validate_above_zero],
        help_text=_("For a charging station, until a year of its use is stored here."),
    )
    base_annual_kwh = ExactDecimalField(
        _("use in the base year (kWh)"),
        null=True,
        blank=True,
        max_digits=19,
        help_text=_("For a group such as G12as, where the year before joining it is not stored here."),
    )
    requested_date = DayField(_("change requested on"), null=True, blank=True)
    override_reason = models.CharField(
        _("reason for an exception"),
        max_length=500,
        blank=True,
        help_text=_("Needed where the terms go against the tariff's conditions."),
    )
    # The names of the fields that an imported row left empty. They follow the terms before.
    inherited = ArrayField(
        models.CharField(max_length=30),
        verbose_name=_("kept from the terms before"),
        default=list,
        db_default=[],
        blank=True,
    )

    class Meta:
        verbose_name = _("contract terms")
        verbose_name_plural = _("dated terms")
        ordering = ["valid_from"]
        constraints = [models.UniqueConstraint(fields=["contract", "valid_from"], name="terms_date_once")]

    def __str__(self) -> str:
        return f"{self.group}, {show(self.valid_from)} · {self.contract.point.code}"

    def as_value(self) -> Terms:
        values = {name: getattr(self, name) for name in Terms.model_fields}
        return Terms(**{name: value for name, value in values.items() if value != ""})


class SpecialRate(Audited):
    utility_path = "contract__customer__utility"

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="special_rates", verbose_name=_("contract"))
    charge = models.CharField(_("charge"), max_length=30, choices=rated_charge_choices)
    zone = models.CharField(_("zone"), max_length=30, choices=choices(Zone), blank=True)
    season = models.CharField(_("season"), max_length=10, choices=choices(Season), blank=True)
    value = ExactDecimalField(_("rate"))
    unit = models.CharField(_("unit"), max_length=20, choices=choices(RateUnit))
    valid_from = DayField(_("valid from"))
    valid_to = DayField(_("valid to"), null=True, blank=True)

    class Meta:
        verbose_name = _("special rate")
        verbose_name_plural = _("rates of a special contract")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_charge_display()}, {show(self.valid_from)} · {self.contract.point.code}"

    def clean(self) -> None:
        check_order(self.valid_from, self.valid_to, "valid_to")
        if self.value is not None:
            check_rate(self)

    def as_value(self) -> supply.SpecialRate:
        return supply.SpecialRate(Period.open_ended(self.valid_from, self.valid_to), as_rate(self))


class OpeningBalance(Audited):
    """What is left of one month's export. A day's rows replace whatever earlier invoices carried forward."""

    utility_path = "contract__customer__utility"

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="opening_balances", verbose_name=_("contract"))
    date = DayField(_("balance at the start of"), blank=True, help_text=_("Empty: the first day that is billed here."))
    month = DayField(_("month of export"), help_text=_("Any day of it. It decides when this expires."))
    zone = models.CharField(
        _("zone"), max_length=30, choices=choices(Zone), blank=True, help_text=_("For a store. Empty for a deposit.")
    )
    left = ExactDecimalField(_("left (zł of a deposit, or kWh of a store)"))
    refundable = ExactDecimalField(_("the most that may be refunded (zł)"), default=0)

    class Meta:
        verbose_name = _("opening balance")
        verbose_name_plural = _("prosumers' opening balances")
        ordering = ["contract_id", "date", "month"]
        constraints = [
            models.UniqueConstraint(fields=["contract", "date", "month", "zone"], name="opening_balance_once")
        ]

    def __str__(self) -> str:
        return f"{self.contract.point.code}, {self.month:%m.%Y} {self.get_zone_display()}".strip()

    def clean(self) -> None:
        if not (self.contract_id and self.month and self.left is not None):
            return
        self.month = self.month.replace(day=1)
        self.date = self.date or self.contract.first_day_here
        if self.month > self.date:
            raise ValidationError({"month": _("This cannot be later than the balance.")})
        if self.left != round(self.left, 0 if self.zone else 2):
            raise ValidationError({"left": _("Give whole kWh, or złoty with at most two decimal places.")})
        settlement = self.contract.terms.filter(valid_from__lte=self.date).values_list("settlement", flat=True).last()
        if settlement and bool(self.zone) != (settlement == Settlement.NET_METERING):
            raise ValidationError(
                {"zone": _("Net-metering has a store of kWh by zone; net-billing, a deposit in złoty.")}
            )
        if not self.zone and self.contract.services == Services.DISTRIBUTION:
            raise ValidationError({"left": _("A contract for distribution alone has no deposit: the seller keeps it.")})

    def as_value(self) -> ExportBalance:
        return ExportBalance(month=self.month, zone=self.zone or None, left=self.left, refundable=self.refundable)
