"""The admin pages on which bank statements are imported and doubtful transfers are decided."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from billing.accounts.admin.customers import CustomerCodeField
from billing.accounts.admin.uploads import clerks_utilities, import_page
from billing.ledger import payments, statements
from billing.ledger.models import Transfer
from common.messages import Refusal
from common.web.display import number
from common.web.forms import StyledForm, reason_field
from common.web.pages import add_refusal, admin_url, badge, posted
from decisions.access.roles import holds
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.history.context import recorded_as
from decisions.models import Role, Utility


class StatementForm(UploadForm):
    utility = forms.ModelChoiceField(
        Utility.objects.none(), label=_("Utility"), required=False, empty_label=_("As the statement tells")
    )


class DecisionForm(StyledForm):
    customer = CustomerCodeField(required=False)
    reason = reason_field(required=False)


@admin.register(Transfer)
class TransferAdmin(ReadOnlyAdmin):
    list_display = ["date", "total", "payer", "title", "state"]
    list_filter = ["status", ("utility", UtilityFilter)]
    search_fields = ["payer", "title", "reference"]
    actions_list = ["upload"]

    @admin.display(description=_("amount"), ordering="amount")
    def total(self, transfer: Transfer) -> str:
        return f"{number(transfer.amount)}\xa0{transfer.currency}"

    @admin.display(description=_("status"), ordering="status")
    def state(self, transfer: Transfer) -> str:
        return badge(transfer.get_status_display(), {"waiting": "busy", "booked": "good"}.get(transfer.status, "quiet"))

    def has_import_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    @action(description=_("Import a statement"), icon="upload", variant=ActionVariant.PRIMARY, permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        form = StatementForm(request, statements.MAX_BYTES)
        form.fields["utility"].queryset = clerks_utilities(request)  # type: ignore[attr-defined]
        intro = _("MT940, MT942, camt.053 or a Pekao Collect report. No payment is booked twice.")
        return import_page(self, request, form, "payments", title=_("Import a statement"), intro=intro)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        transfer = self.find(request, object_id)
        form = DecisionForm(posted(request))
        is_clerk = holds(request, Role.CLERK, transfer.utility_id)
        if request.method == "POST" and not is_clerk:
            raise PermissionDenied
        form.fields["customer"].utility_id = transfer.utility_id  # type: ignore[attr-defined]
        form.fields["customer"].required = "ignore" not in request.POST
        if form.is_valid():
            try:
                with recorded_as(reason=form.cleaned_data["reason"]):
                    payments.decide(transfer, None if "ignore" in request.POST else form.cleaned_data["customer"])
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(request, _("It is settled."))
                return redirect(admin_url(Transfer, "changelist") + "?status__exact=waiting")
        context = {"state": self.state(transfer), "editable": is_clerk and transfer.status != Transfer.Status.BOOKED}
        return self.form_page(request, str(transfer), form, transfer, template="admin/ledger/transfer.html", **context)
