"""The admin pages of KSeF connections, and of the invoices that are sent there."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.widgets import UnfoldAdminPasswordWidget

from billing.invoices import tasks
from billing.ksef.models import Connection, Submission
from common.messages import Message
from common.web import clock
from common.web.display import show
from common.web.downloads import attachment
from common.web.pages import admin_url, badge, link
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, ScopedAdmin, UtilityFilter
from decisions.audit import events
from decisions.audit.forms import RecordForm
from decisions.models import Event, Role

Status = Submission.Status


class ConnectionForm(RecordForm):
    new_token = forms.CharField(
        label=_("KSeF token"),
        required=False,
        max_length=1000,
        widget=UnfoldAdminPasswordWidget({"autocomplete": "off"}),
        help_text=_(
            "With the right to issue invoices. It is stored encrypted and never shown. Empty: keep the stored one."
        ),
    )

    def clean(self) -> dict[str, Any]:
        if token := self.cleaned_data.get("new_token"):
            self.instance.set_token(token)
        if self.cleaned_data.get("is_on") and not self.instance.encrypted_token:
            raise forms.ValidationError({"new_token": _("A value is required.")})
        return self.cleaned_data


@admin.register(Connection)
class ConnectionAdmin(ScopedAdmin):
    writer_role = Role.ADMINISTRATOR
    form = ConnectionForm
    list_display = ["utility", "environment", "is_on"]
    fixed_fields = ["utility"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["utility", "environment", *(["new_token"] if self.may_write(request, obj) else []), "is_on"]


@admin.register(Submission)
class SubmissionAdmin(ReadOnlyAdmin):
    list_display = ["invoice", "state", "due", "ksef_number", "error", "receipt_link"]
    list_filter = ["status", ("invoice__utility", UtilityFilter)]
    list_select_related = ["invoice"]
    search_fields = ["invoice__number", "ksef_number"]
    actions = ["send_again", "withhold"]
    actions_list = ["connections"]
    actions_detail = ["upo"]

    @admin.display(description=_("status"), ordering="status")
    def state(self, row: Submission) -> str:
        return badge(
            row.get_status_display(),
            {"accepted": "good", "rejected": "bad", "withheld": "quiet"}.get(row.status, "busy"),
        )

    @admin.display(description=_("send by"))
    def due(self, row: Submission) -> str:
        if row.status in (Status.ACCEPTED, Status.WITHHELD):
            return ""
        return badge(show(row.deadline), "bad" if row.deadline < clock.today() else "quiet")

    @admin.display(description="UPO")
    def receipt_link(self, row: Submission) -> str:
        return link(admin_url(row, "upo"), _("Download")) if row.receipt else ""

    def has_clerk_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return redirect(admin_url(self.find(request, object_id).invoice))

    @action(description=_("Settings"), icon="settings")
    def connections(self, request: HttpRequest) -> HttpResponse:
        return redirect(admin_url(Connection, "changelist"))

    @action(description="UPO")
    def upo(self, request: HttpRequest, object_id: str) -> HttpResponse:
        row = self.find(request, object_id)
        if not row.receipt:
            raise Http404
        name = f"UPO_{row.ksef_number}.xml"
        events.log_export(name, row.owner_id)
        return attachment(name, bytes(row.receipt))

    @admin.action(description=_("Send again what was rejected"), permissions=["clerk"])
    def send_again(self, request: HttpRequest, chosen: QuerySet[Submission]) -> None:
        own = visible(chosen, staff_user(request), Role.CLERK).filter(status=Status.REJECTED)
        count = own.update(status=Status.WAITING)
        messages.info(request, _("To be sent within a minute or two: %(count)s.") % {"count": count})

    @admin.action(description=_("Make the PDF without KSeF"), permissions=["clerk"])
    def withhold(self, request: HttpRequest, chosen: QuerySet[Submission]) -> None:
        from billing.ksef.sending import withhold

        done = [row for row in visible(chosen, staff_user(request), Role.CLERK) if withhold(row)]
        for row in done:
            events.log(
                Event.Kind.RUN,
                Message("%(number)s was issued outside KSeF.", number=row.invoice.number),
                [row.owner_id],
            )
            tasks.follow_up(row.invoice.utility_id)
        messages.info(
            request,
            _("Released: %(count)s. Only what KSeF rejected, or was never sent, can be.") % {"count": len(done)},
        )
