"""The admin's pages on which staff start an integrity check and read its result."""

import re
from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.web.forms import StyledForm
from common.web.pages import admin_url, badge, posted
from decisions import tasks
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.models import Inspection, Utility


class InspectionForm(StyledForm):
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"))
    noted_heads = forms.CharField(
        label=_("Heads that you noted earlier"),
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 4}),
        help_text=_("Optional. Paste them from your own notes, to prove that nothing before them has been rewritten."),
    )

    def clean_noted_heads(self) -> list[str]:
        text = self.cleaned_data["noted_heads"].lower()
        heads = re.findall(r"\b[0-9a-f]{20,}\b", text)
        if (text and not heads) or any(len(head) != 64 for head in heads):
            raise forms.ValidationError(_("A head has 64 characters: digits, and letters from a to f."))
        return heads


@admin.register(Inspection)
class InspectionAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "utility", "started_at", "started_by", "outcome"]
    list_filter = [("utility", UtilityFilter)]
    list_select_related = ["utility", "started_by"]
    actions_list = ["check_now"]

    @action(description=_("Check now"), icon="verified_user", variant=ActionVariant.PRIMARY, permissions=["add"])
    def check_now(self, request: HttpRequest) -> HttpResponse:
        return redirect(admin_url(Inspection, "add"))

    @admin.display(description=_("status"))
    def outcome(self, inspection: Inspection) -> str:
        if not inspection.finished_at:
            return badge(_("in progress"), "busy")
        return badge(_("faults found"), "bad") if inspection.verdict == "faulty" else badge(_("in order"), "good")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return holds(request, None)

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        user = staff_user(request)
        utilities = visible(Utility.objects.all(), user)
        form = InspectionForm(posted(request), initial={"utility": utilities[0] if len(utilities) == 1 else None})
        form.fields["utility"].queryset = utilities  # type: ignore[attr-defined]
        if form.is_valid():
            inspection = Inspection.objects.create(started_by=user, **form.cleaned_data)
            transaction.on_commit(lambda: tasks.inspect.delay(inspection.pk), robust=True)
            return redirect(admin_url(inspection))
        intro = _("Checks the history, its hash chain and the present records. Every invoice is also priced again.")
        return self.form_page(request, _("Check now"), form, intro=intro)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return require_safe(self._show)(request, self.find(request, object_id))

    def _show(self, request: HttpRequest, inspection: Inspection) -> HttpResponse:
        return self.page(request, "admin/inspection.html", str(inspection), inspection, state=self.outcome(inspection))
