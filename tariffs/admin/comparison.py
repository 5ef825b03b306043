"""One version beside another, or as it was at a past moment."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from common.period import EARLIEST_DATE, LATEST_DATE
from common.web.forms import StyledForm
from common.web.pages import is_id
from decisions.access.roles import staff_user
from decisions.admin.base import ScopedAdmin
from decisions.audit import timeline
from tariffs import storage
from tariffs.editing import differences, review
from tariffs.models import Tariff
from tariffs.publishing import past, presentation
from tariffs.publishing.pictures import pictures_of


def comparison(other: Tariff | None, version: Tariff, with_same: bool = False) -> dict[str, Any]:
    """Return the template's context for how a version differs from another. Without another, everything is new."""
    new = storage.read(version)
    old = storage.read(other) if other else storage.assemble(version, [], [], [], [])
    changes = differences.rate_changes(old, new)
    before = presentation.other_facts(old)
    after = presentation.other_facts(new)
    return {
        "other": other,
        "version": version,
        "rate_changes": [change for change in changes if with_same or not change.is_same],
        "same_count": sum(change.is_same for change in changes),
        "other_changes": [
            (name, before.get(name), after.get(name))
            for name in after | before
            # The details of what is gone need no rows of their own.
            if before.get(name) != after.get(name) and (" · " not in name or name.partition(" · ")[0] in after)
        ],
        "redrawn": [
            [presentation.picture_context(each) for each in (earlier, later)]
            for earlier in old.schedules
            for later in new.schedules
            if earlier.name == later.name and pictures_of(earlier) != pictures_of(later)
        ],
        "prices_differ": (old.prices, old.vat_included) != (new.prices, new.vat_included),
    }


class VersionField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.decision.utility.slug} · {obj} · {obj.days_in_words} · {obj.get_status_display()}"


class ComparisonForm(StyledForm):
    other = VersionField(Tariff.objects.none(), label=_("Compare with"))
    with_same = forms.BooleanField(label=_("Show unchanged rates too"), required=False)


class MomentForm(StyledForm):
    at = forms.DateTimeField(label=_("Moment"), help_text=_("A date and a time, as 31.01.2026 14:30."))

    def clean_at(self) -> Any:
        if not EARLIEST_DATE <= self.cleaned_data["at"].date() <= LATEST_DATE:
            raise forms.ValidationError(_("This year is out of range."))
        return self.cleaned_data["at"]


class ComparisonPages(ScopedAdmin):
    @action(description=_("Compare"), icon="difference")
    def compare(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        before = review.predecessors(version)
        default = {"other": before[0].pk} if before else None
        form = ComparisonForm(request.GET or default)
        form.fields["other"].queryset = (  # type: ignore[attr-defined]
            self.get_queryset(request).exclude(pk=version.pk).select_related("decision__utility")
        ).order_by("decision__utility__slug", "-valid_from")
        context = comparison(version=version, **form.cleaned_data) if form.is_valid() else {}
        return self.page(request, "admin/tariffs/compare.html", _("Compare"), version, form=form, **context)

    @action(description=_("As it was"), icon="history")
    def as_it_was(self, request: HttpRequest, object_id: str) -> HttpResponse:
        """Show the version as it stood at a chosen moment, even if it is a draft that has since been deleted."""
        history = timeline.history_for(Tariff, staff_user(request))
        if not (is_id(object_id) and history.filter(id=object_id).exists()):
            raise Http404
        form = MomentForm(request.GET or {"at": f"{timezone.localtime():%d.%m.%Y %H:%M}:59"})
        held = past.as_it_was(int(object_id), form.cleaned_data["at"]) if form.is_valid() else None
        context = presentation.document(*held) if held else {}
        record = self.get_object(request, object_id)
        return self.page(request, "admin/tariffs/as_it_was.html", _("As it was"), record, form=form, **context)
