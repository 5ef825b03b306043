"""Customers, their portal logins and invitations, and delivery points."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from common.web.display import show
from common.web.fields import BankAccountField, DayField, NipField, PointCodeField
from decisions.history.records import Audited
from decisions.models import Invitation, User, Utility


class Customer(Audited):
    personal_fields = ("name", "nip", "email", "phone", "address", "postal_address", "virtual_account")

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="customers", verbose_name=_("utility"))
    code = models.CharField(_("customer number"), max_length=50, db_index=True)
    name = models.CharField(_("name"), max_length=512)
    nip = NipField("NIP", max_length=10, blank=True, help_text=_("Empty for a consumer."))
    email = models.EmailField(_("e-mail address"), blank=True, help_text=_("Invitations to the portal go here."))
    phone = models.CharField(
        _("telephone"), max_length=30, blank=True, validators=[RegexValidator(r"^\+?[0-9 ()/,-]{6,}\Z")]
    )
    address = models.CharField(_("address"), max_length=512)
    postal_address = models.CharField(
        _("postal address"), max_length=512, blank=True, help_text=_("Only if it differs from the address.")
    )
    email_invoices = models.BooleanField(_("has agreed to invoices by e-mail"), default=False)
    virtual_account = BankAccountField(
        _("virtual account"),
        max_length=26,
        blank=True,
        help_text=_("If the bank gives each customer one. Invoices then print it."),
    )
    # These two hold from the start, until a `JointBilling` changes them.
    joint_invoice = models.BooleanField(
        _("one invoice for all points"), default=False, help_text=_("For periods that end on the same day.")
    )
    joint_reactive = models.BooleanField(
        _("reactive energy settled jointly"), default=False, help_text=_("For points of one group on one invoice.")
    )
    anonymised_at = models.DateTimeField(_("anonymised on"), null=True, blank=True)
    logins = models.ManyToManyField(User, through="CustomerLogin", related_name="customers")

    class Meta:
        verbose_name = _("customer")
        verbose_name_plural = _("customers")
        ordering = ["code", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["utility", "code"], name="customer_code_once"),
            models.UniqueConstraint(
                fields=["utility", "virtual_account"],
                condition=~models.Q(virtual_account=""),
                name="virtual_account_once",
                violation_error_message=_("Another customer has this virtual account."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}"

    @property
    def takes_mail(self) -> bool:
        return bool(self.email_invoices and self.email)

    def clean(self) -> None:
        self.email = self.email.lower()
        if self.joint_reactive and not self.joint_invoice:
            raise ValidationError({"joint_reactive": _("This needs one invoice for all points.")})


class JointBilling(Audited):
    """A dated change of a customer's joint flags. A flag that is left empty stays as it was the day before."""

    utility_path = "customer__utility"
    ANSWERS = [(None, _("as before")), (True, _("yes")), (False, _("no"))]

    customer = models.ForeignKey(Customer, models.CASCADE, related_name="joint_billing", verbose_name=_("customer"))
    valid_from = DayField(_("valid from"))
    joint_invoice = models.BooleanField(_("one invoice for all points"), null=True, blank=True, choices=ANSWERS)
    joint_reactive = models.BooleanField(_("reactive energy settled jointly"), null=True, blank=True, choices=ANSWERS)

    class Meta:
        verbose_name = _("change of joint billing")
        verbose_name_plural = _("changes of joint billing")
        ordering = ["valid_from"]
        constraints = [models.UniqueConstraint(fields=["customer", "valid_from"], name="joint_billing_date_once")]

    def __str__(self) -> str:
        return f"{show(self.valid_from)} · {self.customer.code}"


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

    @classmethod
    def changed_since(cls, customer_id: int, moment: datetime) -> bool:
        return bool(cls.history.filter(customer_id=customer_id, history_date__gt=moment).exists())


class CustomerInvitation(Invitation):
    utility_path = "customer__utility"
    route = "portal:invitation"

    customer = models.ForeignKey(Customer, models.CASCADE, related_name="invitations", verbose_name=_("customer"))
    code_printed_at = models.DateTimeField(_("by a code printed on"), null=True)  # None: staff invited.

    class Meta:
        verbose_name = _("portal invitation")
        verbose_name_plural = _("portal invitations")
        ordering = ["-expires_at"]

    @property
    def host(self) -> Utility:
        return self.customer.utility

    def still_stands(self) -> bool:
        """Return whether the link may still be used.

        A mailed link stops working when the customer's address is corrected, or when the inviter leaves. A link from a
        printed code stops working when the customer's logins change.
        """
        if self.code_printed_at:
            return not CustomerLogin.changed_since(self.customer_id, self.code_printed_at)
        inviter = self.invited_by
        return self.customer.email == self.email and (inviter is None or inviter.holds(None, self.owner_id))

    def may_reset_password(self, user: User) -> bool:
        if self.code_printed_at:
            return False
        if self.invited_by is None or self.invited_by.is_superuser:
            return True
        return not user.is_staff and not user.customers.exclude(utility=self.host).exists()

    def grant(self, user: User) -> None:
        CustomerLogin.objects.get_or_create(customer=self.customer, user=user)


class DeliveryPoint(Audited):
    personal_fields = ("address",)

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
