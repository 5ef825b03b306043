"""One version of a tariff, with its status and its dates."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.period import Period
from common.web.display import show_period
from common.web.fields import DayField, ExactDecimalField, check_order, choices, cleaned
from decisions.history.records import Audited
from decisions.models import Decision, User
from tariffs.rating.schedules import parse_months
from tariffs.rating.vocabulary import Prices, Service, Services


def validate_months(text: str) -> None:
    cleaned(parse_months, text)


class State(models.TextChoices):
    """A version's status, and for an approved one how it stands to a given day."""

    DRAFT = "draft", _("draft")
    SUBMITTED = "submitted", _("awaits approval")
    FUTURE = "future", _("approved, not yet in force")
    IN_FORCE = "in_force", _("approved, in force")
    EXPIRED = "expired", _("approved, expired")
    SUPERSEDED = "superseded", _("superseded")

    @property
    def tone(self) -> str:
        if self is State.IN_FORCE:
            return "good"
        return "busy" if self in (State.DRAFT, State.SUBMITTED) else "quiet"


class Tariff(Audited):
    """One version. Once approved, triggers in the database freeze it and all its parts."""

    utility_path = "decision__utility"

    class Status(models.TextChoices):
        DRAFT = "draft", _("draft")
        SUBMITTED = "submitted", _("submitted")
        APPROVED = "approved", _("approved")
        SUPERSEDED = "superseded", _("superseded")

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="tariffs", verbose_name=_("approval decision"))
    name = models.CharField(_("name"), max_length=150)
    version = models.PositiveIntegerField(_("version"), default=1)
    services = models.CharField(_("services"), max_length=20, choices=choices(Services), default=Services.BOTH.value)
    prices = models.CharField(_("prices"), max_length=10, choices=choices(Prices), default=Prices.NET.value)
    vat_included = ExactDecimalField(
        _("VAT inside gross prices, percent"), null=True, blank=True, validators=[MaxValueValidator(100)]
    )
    valid_from = DayField(_("valid from"))
    valid_to = DayField(
        _("valid to"), null=True, blank=True, help_text=_("The last day. Empty: as long as the decision is valid.")
    )
    summer_months = models.CharField(
        _("months of summer prices"), max_length=40, default="4-9", validators=[validate_months]
    )
    month_places = models.PositiveSmallIntegerField(
        _("decimal places of a part month"), default=4, validators=[MaxValueValidator(6)]
    )
    subscription_service = models.CharField(
        _("the subscription belongs to"),
        max_length=20,
        choices=choices(Service),
        default=Service.SALE.value,
        help_text=_("Matters when a customer takes only one of this tariff's two services."),
    )
    medium_voltage_up_to_kv = models.PositiveSmallIntegerField(_("medium voltage is up to (kV)"), default=109)
    average_wage = ExactDecimalField(
        _("average wage (zł)"),
        null=True,
        blank=True,
        help_text=_("Of the year before the approval. Bonuses may be shares of it."),
    )
    note = models.TextField(_("note"), blank=True, max_length=5000)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.DRAFT)
    replaces = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="successors",
        verbose_name=_("replaces"),
        help_text=_("On approval, that version is closed the day before this one starts, or superseded whole."),
    )
    approved_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved on"), null=True, blank=True)
    file_digest = models.BinaryField(default=bytes)  # Of the file that it came from, so that loading is repeatable.

    class Meta:
        verbose_name = _("tariff")
        verbose_name_plural = _("tariffs")
        ordering = ["-valid_from", "-pk"]
        constraints = [
            models.CheckConstraint(condition=Q(valid_to__gte=F("valid_from")), name="tariff_dates_in_order"),
            models.CheckConstraint(
                condition=Q(prices="net", vat_included=None) | Q(prices="gross", vat_included__isnull=False),
                name="tariff_gross_prices_name_their_vat",
                violation_error_message=_("Give the VAT inside the prices if they are gross, and only then."),
            ),
        ]

    def __str__(self) -> str:
        return self.name if self.version == 1 else f"{self.name} (v{self.version})"

    def clean(self) -> None:
        check_order(self.valid_from, self.valid_to, "valid_to")
        if self.decision_id and self.replaces and self.replaces.owner_id != self.owner_id:
            raise ValidationError({"replaces": _("This belongs to another utility.")})

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.DRAFT, self.Status.SUBMITTED)

    @property
    def validity(self) -> Period | None:
        """Return the days that the version prices: its own, within those of its decision."""
        allowed = self.decision.validity
        return allowed and Period.open_ended(self.valid_from, self.valid_to).overlap(allowed)

    @property
    def first_date(self) -> date:
        first: date = self.valid_from if self.is_open else max(self.valid_from, self.decision.introduction_date)
        return first

    @property
    def last_date(self) -> date | None:
        return min((day for day in (self.valid_to, self.decision.last_date) if day), default=None)

    @property
    def days_in_words(self) -> str:
        if self.validity:
            return show_period(self.first_date, self.last_date)
        return show_period(self.valid_from, self.valid_to) if self.is_open else gettext("no day")

    def is_in_force(self, day: date) -> bool:
        return self.status == self.Status.APPROVED and self.validity is not None and day in self.validity

    def state(self, day: date) -> State:
        if self.status != self.Status.APPROVED:
            return State(self.status)
        if self.is_in_force(day):
            return State.IN_FORCE
        return State.FUTURE if self.validity and day < self.validity.first else State.EXPIRED
