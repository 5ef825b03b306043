"""The decisions that approve tariffs, and those that later amend, extend, correct or revoke them."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from common.messages import Message
from common.period import DAY, Period
from common.web.display import say, show_period
from common.web.fields import DayField, ExactDecimalField, check_order
from decisions.history.records import Audited
from decisions.models.people import User
from decisions.models.utilities import Utility, stored_path, validate_document

SOONEST_INTRODUCTION = timedelta(days=14)  # After publication.
LATEST_INTRODUCTION = timedelta(days=45)
TIME_TO_APPEAL = timedelta(days=14)  # After delivery.


class Decision(Audited):
    class Issuer(models.TextChoices):
        URE = "ure", _("President of URE")
        BOARD = "board", _("Management board")

    class Kind(models.TextChoices):
        APPROVES = "approves", _("approves a tariff")
        AMENDS = "amends", _("amends an earlier decision")
        EXTENDS = "extends", _("extends an earlier decision")
        CORRECTS = "corrects", _("corrects an earlier decision")
        REVOKES = "revokes", _("revokes an earlier decision")

    class Appeal(models.TextChoices):
        PENDING = "pending", _("pending")
        DISMISSED = "dismissed", _("dismissed")
        UPHELD = "upheld", _("upheld")
        WITHDRAWN = "withdrawn", _("withdrawn")

    CARRY_TARIFFS = (Kind.APPROVES, Kind.AMENDS, Kind.CORRECTS)
    KEEP_THE_END = (Kind.AMENDS, Kind.CORRECTS)  # Unless they say otherwise.
    MOVE_DATES = (Kind.EXTENDS, Kind.CORRECTS, Kind.REVOKES)

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="decisions", verbose_name=_("utility"))
    issuer = models.CharField(_("issuer"), max_length=10, choices=Issuer, default=Issuer.URE)
    case_number = models.CharField(_("case number"), max_length=100)
    kind = models.CharField(_("what it does"), max_length=10, choices=Kind, default=Kind.APPROVES)
    earlier = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="later", verbose_name=_("earlier decision")
    )
    decision_date = DayField(_("date of decision"), null=True, blank=True)
    delivery_date = DayField(_("date of delivery"), null=True, blank=True)
    publication_date = DayField(_("date of publication"), null=True, blank=True)
    introduction_date = DayField(
        _("date of introduction"),
        help_text=_("The first day billed under it. For a revocation, the first day that is no longer billed."),
    )
    expiry_date = DayField(
        _("date of expiry"),
        null=True,
        blank=True,
        help_text=_(
            "The last day; for an extension, the new one. "
            "Empty: an amendment or a correction keeps the earlier decision's end, and any other has none."
        ),
    )
    is_open_ended = models.BooleanField(
        _("lifts the earlier decision's end"),
        default=False,
        db_default=False,
        help_text=_("Only for an amendment or a correction that makes the tariff hold until further notice."),
    )
    has_latest_day = models.BooleanField(
        _("must be introduced within 45 days"), default=True, help_text=_("Some older decisions set no such limit.")
    )
    dates_assumed = models.BooleanField(_("some dates are assumed"), default=False)
    document = models.FileField(
        _("document"),
        upload_to=stored_path,
        max_length=200,
        blank=True,
        validators=[validate_document],
        help_text=_("Up to 50 MB."),
    )
    discontinued = models.CharField(
        _("discontinued part"), max_length=500, blank=True, help_text=_("What the proceeding was discontinued on.")
    )
    appeal_date = DayField(_("appeal filed on"), null=True, blank=True)
    appeal = models.CharField(
        _("state of the appeal"),
        max_length=10,
        choices=Appeal,
        blank=True,
        help_text=_("An appeal changes no billing. Enter a ruling that does as a later decision."),
    )
    note = models.TextField(_("note"), blank=True, max_length=5000)
    # Set when an approver confirms a later decision.
    extended_to = DayField(_("extended to"), null=True, blank=True)
    revoked_from = DayField(_("revoked from"), null=True, blank=True)
    confirmed_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("confirmed by")
    )

    class Meta:
        verbose_name = _("approval decision")
        verbose_name_plural = _("approval decisions")
        ordering = ["-introduction_date"]
        constraints = [
            models.UniqueConstraint(fields=["utility", "case_number"], name="decision_case_number_once"),
            models.CheckConstraint(
                condition=Q(expiry_date__gte=F("introduction_date")), name="decision_dates_in_order"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.case_number} ({self.utility.slug})"

    def clean(self) -> None:
        check_order(self.introduction_date, self.expiry_date, "expiry_date")
        later_fields = ["delivery_date", "publication_date", "appeal_date"]
        # A correction, a revocation or an extension may reach back.
        if self.kind not in (self.Kind.CORRECTS, self.Kind.REVOKES, self.Kind.EXTENDS):
            later_fields.append("introduction_date")
        for field in later_fields:
            day = getattr(self, field)
            if self.decision_date and day and day < self.decision_date:
                raise ValidationError({field: _("This cannot be earlier than the date of decision.")})
        if bool(self.appeal) != bool(self.appeal_date):
            raise ValidationError({"appeal": _("Give both the appeal's date and its state, or neither.")})
        if self.introduction_date:
            self._check_earlier()
            self._keep_the_end()
            if problem := self.introduction_problem():
                raise ValidationError({"introduction_date": say(problem)})

    def _check_earlier(self) -> None:
        earlier = self.earlier
        if earlier is None and self.kind != self.Kind.APPROVES:
            raise ValidationError({"earlier": _("Choose the decision under which the tariff stands.")})
        if earlier and self.kind == self.Kind.APPROVES:
            raise ValidationError({"kind": _("Say what it does to the earlier decision.")})
        if earlier is None:
            return
        if earlier.utility_id != self.utility_id:
            raise ValidationError({"earlier": _("This belongs to another utility.")})
        if earlier == self or earlier.kind not in self.CARRY_TARIFFS:
            raise ValidationError({"earlier": _("Choose the decision under which the tariff stands.")})
        if self.kind == self.Kind.EXTENDS and not self.confirmed_by_id:
            if earlier.last_date is None or earlier.revoked_from:
                raise ValidationError({"earlier": _("A decision that is open-ended or revoked cannot be extended.")})
            if not self.expiry_date or self.expiry_date <= earlier.last_date:
                later = Message("Give a day after %(day)s.", day=earlier.last_date)
                raise ValidationError({"expiry_date": say(later)})

    def _keep_the_end(self) -> None:
        """Fill in an empty expiry from the earlier decision. One that is in use keeps the days that it has billed."""
        if self.is_open_ended and self.expiry_date:
            raise ValidationError({"is_open_ended": _("A decision with a date of expiry has an end.")})
        end = self._end_to_keep()
        if not end or self.is_in_use:
            return
        if end < self.introduction_date:
            cause = Message("The earlier decision ends on %(day)s, before this one starts. Give a later day.", day=end)
            raise ValidationError({"expiry_date": say(cause)})
        self.expiry_date = end

    def _end_to_keep(self) -> date | None:
        if self.kind not in self.KEEP_THE_END or self.last_date or self.is_open_ended or not self.earlier:
            return None
        # A correction undoes a revocation.
        unrevoked: date | None = self.earlier.extended_to or self.earlier.expiry_date
        return unrevoked if self.kind == self.Kind.CORRECTS else self.earlier.last_date

    @property
    def unstated_end(self) -> Message | None:
        """Return a warning if the decision outlives the one that it changes, though nobody said that it should."""
        end = self._end_to_keep()
        if not end:
            return None
        return Message(
            "%(decision)s has no end, but the decision that it changes ends on %(day)s. "
            "Give it an end, or tick “lifts the earlier decision's end” on its page.",
            decision=self.case_number,
            day=end,
        )

    @property
    def is_in_use(self) -> bool:
        return bool(self.pk and (self.confirmed_by_id or self.tariffs.filter(approved_at__isnull=False).exists()))

    @property
    def has_introduction_limits(self) -> bool:
        return self.issuer == self.Issuer.URE and self.kind in (self.Kind.APPROVES, self.Kind.AMENDS)

    def introduction_problem(self) -> Message | None:
        if not (self.has_introduction_limits and self.publication_date):
            return None
        first = self.publication_date + SOONEST_INTRODUCTION
        last = self.publication_date + LATEST_INTRODUCTION
        if self.has_latest_day and not first <= self.introduction_date <= last:
            return Message(
                "A tariff is introduced 14 to 45 days after publication: from %(first)s to %(last)s.",
                first=first,
                last=last,
            )
        if self.introduction_date < first:
            return Message("A tariff is introduced at least 14 days after publication: from %(first)s.", first=first)
        return None

    @property
    def appeal_deadline(self) -> date | None:
        return self.delivery_date + TIME_TO_APPEAL if self.delivery_date and self.issuer == self.Issuer.URE else None

    @property
    def awaits_confirmation(self) -> bool:
        return self.kind in self.MOVE_DATES and not self.confirmed_by_id

    @property
    def last_date(self) -> date | None:
        ends = (self.extended_to or self.expiry_date, self.revoked_from and self.revoked_from - DAY)
        return min((day for day in ends if day), default=None)

    @property
    def validity(self) -> Period | None:
        """Return the days on which the decision holds, or None if it was revoked from its first day."""
        last = self.last_date
        return None if last and last < self.introduction_date else Period.open_ended(self.introduction_date, last)

    @property
    def validity_in_words(self) -> str:
        return show_period(self.introduction_date, self.last_date) if self.validity else str(_("revoked"))


class EfficiencyFactor(Audited):
    """The gain in efficiency that the regulator expects. The approved prices already include it."""

    utility_path = "decision__utility"

    decision = models.ForeignKey(
        Decision, models.CASCADE, related_name="efficiency_factors", verbose_name=_("approval decision")
    )
    activity = models.CharField(_("activity"), max_length=200)
    percent = ExactDecimalField(_("percent, if stated"), null=True, blank=True, validators=[MaxValueValidator(100)])
    months = models.PositiveSmallIntegerField(_("holds for (months)"), default=12, validators=[MinValueValidator(1)])

    class Meta:
        verbose_name = _("efficiency factor")
        verbose_name_plural = _("efficiency factors")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.activity} · {self.decision}"
