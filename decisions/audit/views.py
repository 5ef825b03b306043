from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from decisions.access import staff_user, visible
from decisions.audit import timeline
from decisions.forms import StyledForm
from decisions.models import User, Utility


class TimelineFilter(StyledForm):
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"), required=False, empty_label=_("All"))
    kind = forms.ChoiceField(label=_("Kind of record"), required=False)
    text = forms.CharField(label=_("Name contains"), required=False)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        kinds = [(model._meta.label_lower, capfirst(model._meta.verbose_name)) for model in timeline.audited_models()]
        self.fields["kind"].choices = [("", _("All")), *sorted(kinds, key=lambda kind: str(kind[1]))]  # type: ignore[attr-defined]
        self.fields["utility"].queryset = visible(Utility.objects.all(), user)  # type: ignore[attr-defined]


@require_safe
def all_changes(request: HttpRequest) -> HttpResponse:
    user = staff_user(request)
    form = TimelineFilter(request.GET, user)
    form.is_valid()
    chosen = form.cleaned_data
    conditions = {}
    if chosen.get("utility"):
        conditions["history_utility_id"] = chosen["utility"].pk
    if chosen.get("text"):
        conditions["history_label__icontains"] = chosen["text"]
    page, changes = timeline.page_of(
        (
            timeline.history_for(model, user).filter(**conditions)
            for model in timeline.audited_models()
            if chosen.get("kind", "") in ("", model._meta.label_lower)
        ),
        request.GET.get("page"),
    )
    context = {"title": _("History of changes"), "form": form, "page": page, "changes": changes}
    return render(request, "admin/history.html", admin.site.each_context(request) | context)
