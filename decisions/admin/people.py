"""The admin's pages for staff, their invitations, and the keepers of national rates."""

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.web.forms import ReasonForm
from common.web.pages import admin_url, badge, posted
from decisions.access import invitations, second_factor, staff
from decisions.access.roles import staff_user
from decisions.admin.base import ScopedAdmin, UtilityFilter
from decisions.history.context import recorded_as
from decisions.models import Invitation, Membership, NationalKeeper, Role, StaffInvitation, User

ROLE_FIELDS = [f"is_{role}" for role in Role]


@admin.display(description=_("roles"))
def role_names(record: Membership | StaffInvitation) -> str:
    return ", ".join(str(role.label) for role in record.roles)


@admin.display(description=_("status"))
def invitation_status(invitation: Invitation) -> str:
    if invitation.accepted_at:
        return badge(_("accepted"), "good")
    is_open = invitation.expires_at > timezone.now() and invitation.still_stands()
    return badge(_("waiting"), "busy") if is_open else badge(_("no longer valid"), "quiet")


def links_page(model_admin: ScopedAdmin, request: HttpRequest, links: list[invitations.Link]) -> HttpResponse:
    rows = []
    mail_works = True
    for each in links:
        mail_works = mail_works and invitations.mail(each)  # A dead server would make every later link wait too.
        rows.append((each, mail_works))
    back = admin_url(model_admin.model, "changelist")
    days = invitations.VALIDITY.days
    return model_admin.page(request, "admin/invitation_links.html", _("Invitations"), links=rows, days=days, back=back)


@admin.register(Membership)
class MembershipAdmin(ScopedAdmin):
    writer_role = Role.ADMINISTRATOR
    list_display = ["user", "utility", role_names, "has_codes"]
    list_filter = [("utility", UtilityFilter)]
    search_fields = ["user__email"]
    fields = ["email", "utility", *ROLE_FIELDS]
    readonly_fields = ["email", "utility"]
    actions_list = ["invite"]
    actions_detail = ["reset_codes"]

    @admin.display(description=_("Sign-in codes"), boolean=True)
    def has_codes(self, member: Membership) -> bool:
        return second_factor.device_of(member.user) is not None

    @admin.display(description=_("e-mail address"))
    def email(self, member: Membership) -> str:
        return member.user.email

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @action(description=_("Invite a person"), icon="person_add", variant=ActionVariant.PRIMARY, permissions=["change"])
    def invite(self, request: HttpRequest) -> HttpResponse:
        return redirect(admin_url(StaffInvitation, "add"))

    def has_reset_permission(self, request: HttpRequest, object_id: str) -> bool:
        """Allow a reset only to an administrator of all that the login reaches, since its codes guard all of it."""
        member = self.get_object(request, object_id)
        user = staff_user(request)
        if not (member and self.has_codes(member)):
            return False
        reaches_further = member.user.keeps_national_rates and member.user != user
        is_theirs = member.user.utility_ids() <= user.utility_ids(Role.ADMINISTRATOR)
        return user.is_superuser or (is_theirs and not reaches_further)

    @action(description=_("Reset sign-in codes"), icon="phonelink_erase", permissions=["reset"])
    def reset_codes(self, request: HttpRequest, object_id: str) -> HttpResponse:
        member = self.find(request, object_id, Role.ADMINISTRATOR)
        form = ReasonForm(posted(request))
        if form.is_valid():
            with recorded_as(reason=form.cleaned_data["reason"]):
                second_factor.remove(member.user)
            messages.success(request, _("Sign-in codes are off."))
            return redirect(admin_url(Membership, "changelist"))
        intro = _("For a lost phone. The person signs in with the password alone, and can then enrol a new app.")
        return self.form_page(request, _("Reset sign-in codes"), form, member, intro=intro)

    def save_model(self, request: HttpRequest, obj: Membership, form: Any, change: bool) -> None:
        if form.changes_the_record:
            staff.change_roles(obj)

    def delete_model(self, request: HttpRequest, obj: Membership) -> None:
        staff.remove(obj, timezone.now())


@admin.register(NationalKeeper)
class NationalKeeperAdmin(ScopedAdmin):
    writer_role = None
    fields = ["user"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        options["queryset"] = User.objects.filter(memberships__isnull=False).distinct().order_by("email")
        return super().formfield_for_foreignkey(db_field, request, **options)


@admin.register(StaffInvitation)
class StaffInvitationAdmin(ScopedAdmin):
    writer_role = Role.ADMINISTRATOR
    list_display = ["email", "utility", role_names, invitation_status, "expires_at"]
    list_filter = [("utility", UtilityFilter)]
    search_fields = ["email"]
    fields = ["email", "utility", *ROLE_FIELDS]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_model(self, request: HttpRequest, obj: StaffInvitation, form: Any, change: bool) -> None:
        obj.invited_by = staff_user(request)
        request.invitation_link = invitations.invite_staff(obj, timezone.now())  # type: ignore[attr-defined]

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        response: HttpResponse = super().add_view(request, *args, **options)
        new_link = getattr(request, "invitation_link", None)
        return links_page(self, request, [new_link]) if new_link else response
