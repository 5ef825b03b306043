"""Logins, their roles in utilities, and invitations."""

from functools import cached_property
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q
from django.db.models.functions import Lower
from django.dispatch import Signal
from django.utils.translation import gettext_lazy as _

from decisions.history.chain import Chained, enter
from decisions.history.records import Audited
from decisions.models.utilities import Utility

superuser_made = Signal()  # With `user`.


class Role(models.TextChoices):
    CLERK = "clerk", _("clerk")
    APPROVER = "approver", _("approver")
    AUDITOR = "auditor", _("auditor")
    ADMINISTRATOR = "administrator", _("administrator")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").strip().lower())

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.strip().lower(), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.create_user(email, password, is_superuser=True, **fields)
        superuser_made.send(self.model, user=user)
        return user


class User(AbstractBaseUser):
    """A login. What it may do follows from its memberships and from the customers that it is linked to."""

    USERNAME_FIELD = EMAIL_FIELD = "email"

    email = models.EmailField(_("e-mail address"), unique=True)
    is_active = models.BooleanField(default=True)
    is_superuser = models.BooleanField(default=False, help_text="Runs the installation: every role in every utility.")

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("login")
        constraints = [models.CheckConstraint(condition=Q(email=Lower("email")), name="user_email_in_lower_case")]

    def save(self, *args: Any, **options: Any) -> None:
        with transaction.atomic(savepoint=False):
            super().save(*args, **options)
            state = {name: getattr(self, name) for name in LoginState.WATCHED}
            if not options.get("update_fields") and self.states.values(*state).last() != state:
                enter({self.states.create(**state): None})

    @cached_property
    def _memberships(self) -> list["Membership"]:
        return list(self.memberships.all())

    def utility_ids(self, role: Role | None = None) -> set[int]:
        return {member.utility_id for member in self._memberships if role is None or role in member.roles}

    def holds(self, role: Role | None, utility_id: int | None = None) -> bool:
        """Return whether the user holds the role in the utility. For either, None means any."""
        ids = self.utility_ids(role)
        return self.is_superuser or (bool(ids) if utility_id is None else utility_id in ids)

    @property
    def is_staff(self) -> bool:
        return self.holds(None) or self.keeps_national_rates

    @cached_property
    def keeps_national_rates(self) -> bool:
        return self.is_superuser or NationalKeeper.objects.filter(user=self).exists()

    # The admin asks these of every user. Django's permissions are not used: they know no utilities.
    def has_perm(self, permission: str, obj: object = None) -> bool:
        return self.is_superuser

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class LoginState(Chained):
    """A login's address and powers at one time. Every other history names people through it.

    It stands in for an ordinary history, which would hold the password.
    """

    WATCHED = ("email", "is_active", "is_superuser")

    user = models.ForeignKey(User, models.PROTECT, related_name="states")
    email = models.TextField()
    is_active = models.BooleanField()
    is_superuser = models.BooleanField()
    utility_id = models.BigIntegerField(null=True)  # Always empty: logins are shared data.
    recorded_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name = _("login")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"#{self.user_id}"

    @classmethod
    def personal_columns(cls) -> tuple[str, ...]:
        return ("email",)

    @classmethod
    def chain_path(cls) -> str:
        return "utility_id"


class Roles(models.Model):
    is_clerk = models.BooleanField(
        _("clerk"), default=False, help_text=_("Drafts tariffs, keeps customers and readings, and starts bill runs.")
    )
    is_approver = models.BooleanField(_("approver"), default=False, help_text=_("Approves tariffs."))
    is_auditor = models.BooleanField(_("auditor"), default=False, help_text=_("Reads everything, changes nothing."))
    is_administrator = models.BooleanField(
        _("administrator"), default=False, help_text=_("Keeps the utility's details and its staff.")
    )

    class Meta:
        abstract = True

    def clean(self) -> None:
        if not self.roles:
            raise ValidationError(_("Choose at least one role."))

    @property
    def roles(self) -> list[Role]:
        return [role for role in Role if getattr(self, f"is_{role}")]


class Membership(Roles, Audited):
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships", verbose_name=_("login"))
    utility = models.ForeignKey(Utility, models.PROTECT, related_name="memberships", verbose_name=_("utility"))

    class Meta:
        verbose_name = _("staff member")
        verbose_name_plural = _("staff")
        ordering = ["user__email"]
        constraints = [models.UniqueConstraint(fields=["user", "utility"], name="membership_once")]

    def __str__(self) -> str:
        return f"{self.user} ({self.utility.slug})"


class NationalKeeper(Audited):
    """Enters the national rates for all utilities, and approves those that another keeper entered."""

    utility_path = None

    user = models.OneToOneField(User, models.PROTECT, related_name="+", verbose_name=_("login"))

    class Meta:
        verbose_name = _("keeper of national rates")
        verbose_name_plural = _("keepers of national rates")

    def __str__(self) -> str:
        return str(self.user)


class Invitation(Audited):
    """Access is granted only when the link is used, so it goes to whoever holds the link."""

    route: ClassVar[str]
    personal_fields = ("email",)

    email = models.EmailField(_("e-mail address"))
    token_hash = models.BinaryField(db_index=True)
    invited_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("invited by"))
    expires_at = models.DateTimeField(_("expires"))
    accepted_at = models.DateTimeField(_("accepted"), null=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.email

    @property
    def host(self) -> Utility:
        raise NotImplementedError

    def still_stands(self) -> bool:
        raise NotImplementedError

    def may_reset_password(self, user: User) -> bool:
        """Return whether the link may set a new password for this existing login.

        Staff see the links that they make, so a link must not hand them a login that reaches further than their own.
        """
        raise NotImplementedError

    def grant(self, user: User) -> None:
        raise NotImplementedError


class StaffInvitation(Roles, Invitation):
    route = "staff_invitation"

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))

    class Meta:
        verbose_name = _("staff invitation")
        verbose_name_plural = _("staff invitations")
        ordering = ["-expires_at"]

    @property
    def host(self) -> Utility:
        return self.utility

    def still_stands(self) -> bool:
        """Return whether the inviter is still an administrator, so that a leaver cannot return by their own link."""
        return self.invited_by is None or self.invited_by.holds(Role.ADMINISTRATOR, self.utility_id)

    def may_reset_password(self, user: User) -> bool:
        return self.invited_by is None or self.invited_by.is_superuser

    def grant(self, user: User) -> None:
        roles = {f"is_{role}": role in self.roles for role in Role}
        Membership.objects.update_or_create(user=user, utility=self.utility, defaults=roles)


class Tally(models.Model):
    """The tries that a rate limit has counted."""

    key = models.CharField(max_length=40, primary_key=True)  # A hash of what was tried, and by whom.
    until = models.DateTimeField()
    count = models.IntegerField()

    def __str__(self) -> str:
        return self.key
