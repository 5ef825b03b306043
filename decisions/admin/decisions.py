"""The admin's pages for approval decisions and their confirmation."""

from typing import Any

from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Refusal
from common.web.forms import SeenForm
from common.web.locks import locked
from common.web.pages import add_refusal, admin_url, badge, posted
from decisions import amendments
from decisions.access.roles import holds, staff_user
from decisions.admin.base import ScopedAdmin, TabularInline, UtilityFilter
from decisions.audit import revisions
from decisions.history.context import recorded_as
from decisions.models import Decision, EfficiencyFactor, Role, Utility


class FactorInline(TabularInline):
    model = EfficiencyFactor
    fields = ["activity", "percent", "months"]


@admin.register(Decision)
class DecisionAdmin(ScopedAdmin):
    list_display = ["case_number", "utility", "issuer", "kind", "validity", "state"]
    list_filter = [("utility", UtilityFilter), "issuer", "kind"]
    search_fields = ["case_number"]
    fixed_fields = ["utility"]
    inlines = [FactorInline]
    actions_detail = ["confirm"]
    change_form_before_template = "admin/decision_facts.html"
    fieldsets = [
        (None, {"fields": [("utility", "issuer"), "case_number", ("kind", "earlier"), "document", "note"]}),
        (
            _("Dates"),
            {
                "fields": [
                    ("decision_date", "delivery_date"),
                    "publication_date",
                    ("introduction_date", "expiry_date"),
                    "is_open_ended",
                    ("has_latest_day", "dates_assumed"),
                ]
            },
        ),
        (_("Proceeding"), {"fields": [("appeal_date", "appeal"), "discontinued"]}),
    ]

    @admin.display(description=_("validity"), ordering="introduction_date")
    def validity(self, decision: Decision) -> str:
        return decision.validity_in_words

    @admin.display(description=_("status"))
    def state(self, decision: Decision) -> str:
        if decision.awaits_confirmation:
            return badge(_("awaits confirmation"), "busy")
        if decision.appeal == Decision.Appeal.PENDING:
            return badge(_("under appeal"), "busy")
        if decision.revoked_from:
            return badge(_("revoked"), "quiet")
        return badge(_("extended"), "good") if decision.extended_to else ""

    def fixed(self, record: Any) -> list[str]:
        """Return the fields that can no longer be changed.

        Once a decision is in use, its dates move only by a later decision, which a second person confirms.
        """
        is_in_use = record.is_in_use
        dates = ["introduction_date", "expiry_date"] if is_in_use else []
        what = ["kind", "earlier"] if is_in_use or record.tariffs.exists() or record.later.exists() else []
        return [*self.fixed_fields, *dates, *what]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_write(request, obj) and not (obj and obj.confirmed_by_id)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        if decision := context["original"]:
            context |= {"state": self.state(decision), "dates_fixed": "expiry_date" in self.fixed(decision)}
            context["is_clerk"] = self.may_write(request, decision)
        return super().render_change_form(request, context, *args, **options)

    def has_confirm_permission(self, request: HttpRequest, object_id: str) -> bool:
        decision = self.get_object(request, object_id)
        return bool(decision and decision.awaits_confirmation and holds(request, Role.APPROVER, decision.owner_id))

    @action(description=_("Confirm"), icon="verified", variant=ActionVariant.PRIMARY, permissions=["confirm"])
    def confirm(self, request: HttpRequest, object_id: str) -> HttpResponse:
        decision = self.find(request, object_id, Role.APPROVER)
        form = SeenForm(posted(request), initial={"seen": revisions.revision(decision)})
        if form.is_valid():
            try:
                with transaction.atomic(), recorded_as(reason=form.cleaned_data["reason"]):
                    locked(Utility, decision.utility_id)
                    revisions.check(locked(Decision, decision.pk), form.cleaned_data["seen"])
                    amendments.confirm(decision, staff_user(request))
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(request, _("The decision is confirmed, and has taken effect."))
                return redirect(admin_url(decision))
        return self.form_page(request, _("Confirm"), form, decision, notices=amendments.effects(decision))
