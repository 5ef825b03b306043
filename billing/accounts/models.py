from datetime import date

from django.contrib.postgres.constraints import ExclusionConstraint
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from decisions.audit.history import Audited, Owned
from decisions.constraints import same_number, shared_day
from decisions.core.period import Period
from decisions.display import show
from decisions.fields import DayField, ExactDecimalField, NipField, PointCodeField, check_order, choices
from decisions.models import Invitation, User, Utility
from decisions.models.utilities import stored_path
from tariffs.models.parts import MONTHS_VALIDATORS, PHASES
from tariffs.rating.supply import HOURS_IN_LONGEST_MONTH, Terms
from tariffs.rating.vocabulary import Clock, Losses, Service, Services


def validate_above_zero(value: object) -> None:
    if value == 0:
        raise ValidationError(_("This must be above zero, or empty."))


class Customer(Audited):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="customers", verbose_name=_("utility"))
    code = models.CharField(_("customer number"), max_length=50)
    name = models.CharField(_("name"), max_length=512)
    nip = NipField("NIP", max_length=10, blank=True, help_text=_("Empty for a consumer."))
    email = models.EmailField(_("e-mail address"), blank=True, help_text=_("Invitations to the portal go here."))
    address = models.CharField(_("address"), max_length=512)
    postal_address = models.CharField(
        _("postal address"), max_length=512, blank=True, help_text=_("Only if it differs from the address.")
    )
    logins = models.ManyToManyField(User, through="CustomerLogin", related_name="customers")

    class Meta:
        verbose_name = _("customer")
        verbose_name_plural = _("customers")
        ordering = ["code", "pk"]
        constraints = [models.UniqueConstraint(fields=["utility", "code"], name="customer_code_once")]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    def clean(self) -> None:
        self.email = self.email.lower()


class CustomerLogin(Audited):
    utility_path = "customer__utility"

    customer = models.ForeignKey(Customer, models.CASCADE, verbose_name=_("customer"))
    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("login"))

    class Meta:
        verbose_name = _("portal login")
        verbose_name_plural = _("portal logins")
        constraints = [models.UniqueConstraint(fields=["customer", "user"], name="customer_login_once")]

    def __str__(self) -> str:
        return f"{self.user} · {self.customer.code}"


class CustomerInvitation(Invitation):
    utility_path = "customer__utility"
    route = "portal:invitation"

    customer = models.ForeignKey(Customer, models.CASCADE, related_name="invitations", verbose_name=_("customer"))

    class Meta:
        verbose_name = _("portal invitation")
        verbose_name_plural = _("portal invitations")
        ordering = ["-expires_at"]

    @property
    def host(self) -> Utility:
        return self.customer.utility

    def still_stands(self) -> bool:
        """Correcting a mistyped address ends the link that went to it, and a leaver's links end too."""
        inviter = self.invited_by
        return self.customer.email == self.email and (inviter is None or inviter.holds(None, self.owner_id))

    def may_reset_password(self, user: User) -> bool:
        if self.invited_by is None or self.invited_by.is_superuser:
            return True
        return not user.is_staff and not user.customers.exclude(utility=self.host).exists()

    def grant(self, user: User) -> None:
        CustomerLogin.objects.get_or_create(customer=self.customer, user=user)


class DeliveryPoint(Audited):
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="points", verbose_name=_("utility"))
    code = PointCodeField(_("code"), max_length=50, db_index=True, help_text=_("The PPE code, or the utility's own."))
    address = models.CharField(_("address"), max_length=512)

    class Meta:
        verbose_name = _("delivery point")
        verbose_name_plural = _("delivery points")
        ordering = ["code", "pk"]
        constraints = [models.UniqueConstraint(fields=["utility", "code"], name="point_code_once")]

    def __str__(self) -> str:
        return self.code


class Contract(Audited):
    utility_path = "customer__utility"

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="contracts", verbose_name=_("customer"))
    point = models.ForeignKey(DeliveryPoint, models.PROTECT, related_name="contracts", verbose_name=_("delivery point"))
    start_date = DayField(_("first day"))
    end_date = DayField(_("last day"), null=True, blank=True)
    billed_until = DayField(
        _("billed by an earlier system until"),
        null=True,
        blank=True,
        help_text=_("Nothing up to and including this day is billed here. Enter the meter's state for that day."),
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
        if self.customer_id and self.point_id and self.customer.utility_id != self.point.utility_id:
            raise ValidationError({"point": _("This belongs to another utility.")})
        if self.distributor_id and self.services not in ("", Services.BOTH):
            raise ValidationError({"distributor": _("A distributor goes with sale and distribution together.")})

    @property
    def period(self) -> Period:
        return Period.open_ended(self.start_date, self.end_date)

    def provider_id(self, service: Service) -> int:
        return (service is Service.DISTRIBUTION and self.distributor_id) or self.customer.utility_id

    def terms_by_date(self) -> dict[date, Terms]:
        return {row.valid_from: row.as_value() for row in self.terms.all()}


class ContractTerms(Audited):
    """They hold from their date until the next terms do. The fields mirror `tariffs.rating.supply.Terms`."""

    utility_path = "contract__customer__utility"

    contract = models.ForeignKey(Contract, models.CASCADE, related_name="terms", verbose_name=_("contract"))
    valid_from = DayField(_("valid from"), blank=True, help_text=_("Empty: from the contract's first day."))
    group = models.CharField(_("tariff group"), max_length=20)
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
    losses = models.CharField(_("transformer losses"), max_length=10, choices=choices(Losses), blank=True)
    summation = models.BooleanField(_("summation metering"), default=False)
    power_reduced = models.BooleanField(_("contracted power was reduced"), default=False)
    hours = ExactDecimalField(
        _("hours a month (no meter)"), null=True, blank=True, validators=[MaxValueValidator(HOURS_IN_LONGEST_MONTH)]
    )
    sirens = models.PositiveSmallIntegerField(_("siren motors (no meter)"), null=True, blank=True)

    class Meta:
        verbose_name = _("contract terms")
        verbose_name_plural = _("dated terms")
        ordering = ["valid_from"]
        constraints = [models.UniqueConstraint(fields=["contract", "valid_from"], name="terms_date_once")]

    def __str__(self) -> str:
        return f"{self.group}, {show(self.valid_from)} · {self.contract.point.code}"

    def as_value(self) -> Terms:
        return Terms(**{name: value for name in Terms.model_fields if (value := getattr(self, name)) != ""})


class ImportedFile(Owned):
    """The record of an import that changed something."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    name = models.CharField(_("name"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64)
    # Empty where the file also held another utility's rows, which this one's staff must not see.
    file = models.FileField(_("file"), upload_to=stored_path, max_length=200, blank=True)
    imported_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("imported by"))
    imported_at = models.DateTimeField(_("imported on"), auto_now_add=True)

    class Meta:
        verbose_name = _("imported file")
        verbose_name_plural = _("imported files")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
