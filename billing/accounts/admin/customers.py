"""The admin pages of customers and delivery points."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.forms import PaginationInlineFormSet

from billing.accounts.contracts import about_customers_invoiced_days
from billing.accounts.invitations import invite_customers
from billing.accounts.joint import joint_problem
from billing.accounts.models import Customer, CustomerInvitation, CustomerLogin, DeliveryPoint, JointBilling
from common.web.display import say
from common.web.pages import admin_url
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ScopedAdmin, TabularInline, UtilityFilter
from decisions.admin.people import invitation_status, links_page
from decisions.models import Role

STARTING_FLAGS = ("joint_invoice", "joint_reactive")


class CustomerCodeField(forms.CharField):
    """Finds a customer by number, since a drop-down list cannot hold thousands. The form must set `utility_id`."""

    utility_id: int

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"label": _("Customer's number"), "max_length": 50, **options})

    def clean(self, value: Any) -> Any:
        code = super().clean(value)
        if not code:
            return None
        customer = Customer.objects.filter(utility=self.utility_id, code=code).first()
        if not customer:
            raise forms.ValidationError(_("This utility has no customer with that number."))
        return customer


class _RemovableRows(TabularInline):
    """Rows that come from invitations: a clerk can only take them away."""

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class LoginInline(_RemovableRows):
    model = CustomerLogin
    fields = readonly_fields = ["user"]


class InvitationInline(_RemovableRows):
    model = CustomerInvitation
    fields = readonly_fields = ["email", "status", "expires_at"]

    @admin.display(description=_("status"))
    def status(self, invitation: CustomerInvitation) -> str:
        return invitation_status(invitation) if invitation.pk else ""


class JointBillingFormSet(PaginationInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if any(self.errors):
            return
        kept = [form.instance for form in self.forms if form.instance.valid_from and not self._should_delete_form(form)]
        if any(change.joint_invoice is None and change.joint_reactive is None for change in kept):
            raise ValidationError(_("Say what changes on that day, or delete the row."))
        if problem := joint_problem(self.instance, kept):
            raise ValidationError(say(problem))


class JointBillingInline(TabularInline):
    model = JointBilling
    formset = JointBillingFormSet
    fields = ["valid_from", "joint_invoice", "joint_reactive"]


@admin.register(Customer)
class CustomerAdmin(ScopedAdmin):
    list_display = ["code", "name", "utility_slug", "nip", "email", "has_login"]
    list_display_links = ["code", "name"]
    list_filter = [("utility", UtilityFilter)]
    list_select_related = ["utility"]
    search_fields = ["code", "name", "nip", "email"]
    fields = [
        "utility",
        "code",
        "name",
        "nip",
        "address",
        "postal_address",
        "email",
        "phone",
        "email_invoices",
        "virtual_account",
        "joint_invoice",
        "joint_reactive",
    ]
    fixed_fields = ["utility"]
    actions = ["invite_many"]
    actions_detail = ["invite"]
    change_form_before_template = "admin/accounts/customer_links.html"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        customers: QuerySet[Any] = (
            super()
            .get_queryset(request)
            .annotate(has_login=Exists(CustomerLogin.objects.filter(customer=OuterRef("pk"))))
        )
        return customers

    def get_inlines(self, request: HttpRequest, obj: Customer | None) -> list[Any]:
        if obj is None:
            return []
        removable: list[Any] = [LoginInline, InvitationInline]
        return [JointBillingInline, *(each for each in removable if each.model.objects.filter(customer=obj).exists())]

    def fixed(self, record: Any) -> Sequence[str]:
        return [*self.fixed_fields, *STARTING_FLAGS] if record.invoices.exists() else self.fixed_fields

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        for name in STARTING_FLAGS:
            field = form.base_fields.get(name)
            if field and field.disabled:
                field.help_text = _("Invoices exist. To change this, add a dated change of joint billing below.")
        return form

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        if formset.model is not JointBilling:
            return
        changed = [each for each in formset.forms if each.has_changed()]
        # A change that was moved to a later day also alters the days that it left.
        days = [day for each in changed for day in (each.initial.get("valid_from"), each.instance.valid_from) if day]
        if not days:
            return
        if warning := about_customers_invoiced_days(form.instance, min(days)):
            messages.warning(request, say(warning))

    @admin.display(description=_("utility"), ordering="utility__slug")
    def utility_slug(self, customer: Customer) -> str:
        return customer.utility.slug

    @admin.display(description=_("portal"), boolean=True, ordering="has_login")
    def has_login(self, customer: Any) -> bool:
        return bool(customer.has_login)

    def has_invite_permission(self, request: HttpRequest, object_id: str) -> bool:
        customer = self.get_object(request, object_id)
        return bool(customer and holds(request, Role.CLERK, customer.owner_id))

    @action(description=_("Invite to the portal"), icon="mail", permissions=["invite"])
    def invite(self, request: HttpRequest, object_id: str) -> HttpResponse:
        customer = self.find(request, object_id, Role.CLERK)
        if request.method == "POST":
            return self._invite(request, [customer])
        intro = _("The customer gets a link on which to set a password. It also serves one who has forgotten theirs.")
        return self.form_page(request, _("Invite to the portal"), forms.Form(), customer, intro=intro)

    @admin.action(description=_("Invite to the portal"), permissions=["change"])
    def invite_many(self, request: HttpRequest, customers: QuerySet[Customer]) -> HttpResponse:
        return self._invite(request, list(visible(customers, staff_user(request), Role.CLERK)))

    def _invite(self, request: HttpRequest, customers: Sequence[Customer]) -> HttpResponse:
        if without := [customer.code for customer in customers if not customer.email]:
            messages.warning(
                request, _("Not invited, for lack of an e-mail address: %(codes)s.") % {"codes": ", ".join(without)}
            )
        links = invite_customers(
            (customer for customer in customers if customer.email), staff_user(request), timezone.now()
        )
        return links_page(self, request, links) if links else redirect(admin_url(Customer, "changelist"))


@admin.register(DeliveryPoint)
class DeliveryPointAdmin(ScopedAdmin):
    list_display = ["code", "address", "utility"]
    list_filter = [("utility", UtilityFilter)]
    search_fields = ["code", "address"]
    fields = ["utility", "code", "address"]
    change_form_outer_before_template = "admin/metering/point.html"
    fixed_fields = ["utility"]
