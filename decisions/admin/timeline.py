"""The timeline of all records, and its exports."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from common import warsaw
from common.messages import Message
from common.period import DAY
from common.web.downloads import as_csv, attachment
from common.web.fields import DAY_VALIDATORS
from common.web.forms import StyledForm
from decisions.access.roles import staff_user, visible
from decisions.audit import events, timeline
from decisions.history.records import audited_models
from decisions.models import Event, User, Utility

MOST_EXPORTED = {"csv": 20_000, "pdf": 1_000}


class TimelineFilter(StyledForm):
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"), required=False, empty_label=_("All"))
    person = forms.CharField(label=_("Person's address contains"), required=False)
    kind = forms.ChoiceField(label=_("Kind of record"), required=False)
    text = forms.CharField(label=_("Name contains"), required=False)
    since = forms.DateField(label=_("From"), required=False, validators=DAY_VALIDATORS)
    until = forms.DateField(label=_("To"), required=False, validators=DAY_VALIDATORS)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.user = user
        kinds = [(model._meta.label_lower, capfirst(model._meta.verbose_name)) for model in audited_models()]
        kinds += [(f"event.{kind}", capfirst(kind.label)) for kind in Event.Kind]
        self.fields["kind"].choices = [("", _("All")), *sorted(kinds, key=lambda kind: str(kind[1]))]  # type: ignore[attr-defined]
        self.fields["utility"].queryset = visible(Utility.objects.all(), user)  # type: ignore[attr-defined]

    def histories(self) -> list[QuerySet[Any]]:
        """Return the rows that pass the filter, table by table. An invalid filter finds nothing, not everything."""
        if not self.is_valid():
            return [Event.objects.none()]
        chosen = self.cleaned_data
        lookups = {
            "history_utility_id": chosen["utility"] and chosen["utility"].pk,
            "history_user__email__icontains": chosen["person"],
            "history_label__icontains": chosen["text"],
            "history_date__gte": chosen["since"] and warsaw.midnight(chosen["since"]),
            "history_date__lt": chosen["until"] and warsaw.midnight(chosen["until"] + DAY),
        }
        by_kind = {model._meta.label_lower: timeline.history_for(model, self.user) for model in audited_models()}
        logged = timeline.events_for(self.user)
        if not chosen["utility"]:
            logged = timeline.once_each(logged)
        if chosen["kind"].startswith("event."):
            wanted = [logged.filter(kind=chosen["kind"].removeprefix("event."))]
        elif chosen["kind"]:
            wanted = [by_kind[chosen["kind"]]]
        else:
            wanted = [*by_kind.values(), logged]
        return [rows.filter(Q(**{name: value for name, value in lookups.items() if value})) for rows in wanted]

    def in_words(self) -> list[str]:
        kinds = dict(self.fields["kind"].choices)  # type: ignore[attr-defined]
        values = self.cleaned_data | {"kind": self.cleaned_data["kind"] and kinds[self.cleaned_data["kind"]]}
        return [f"{self.fields[name].label}: {value}" for name, value in values.items() if value]


@require_safe
def all_changes(request: HttpRequest) -> HttpResponse:
    form = TimelineFilter(request.GET, staff_user(request))
    histories = form.histories()
    file_type = request.GET.get("export", "")
    too_many = None
    if file_type in MOST_EXPORTED and form.is_valid():
        keys = timeline.keys_of(histories, MOST_EXPORTED[file_type] + 1)
        if len(keys) <= MOST_EXPORTED[file_type]:
            return _export(form, timeline.changes_of(histories, keys), file_type)
        too_many = MOST_EXPORTED[file_type]
    page, changes = timeline.page_of(histories, request.GET.get("page"))
    context = {"title": _("History of changes"), "form": form, "page": page, "changes": changes, "too_many": too_many}
    return render(request, "admin/history.html", admin.site.each_context(request) | context)


def _export(form: TimelineFilter, changes: Sequence[timeline.Change], file_type: str) -> HttpResponse:
    now = timezone.localtime()
    if file_type == "csv":
        content = as_csv(_table(changes))
    else:
        from common.web.pdf import to_pdf

        context = {"changes": changes, "filters": form.in_words(), "now": now, "user": form.user}
        content = to_pdf(render_to_string("admin/history_print.html", context), "report.css")
    what = Message("the history, as %(type)s (%(count)s rows)", type=file_type.upper(), count=len(changes))
    events.log_export(what, *{change.row.history_utility_id for change in changes})
    return attachment(f"historia-{now:%Y-%m-%d}.{file_type}", content)


def _table(changes: Sequence[timeline.Change]) -> Iterator[list[str]]:
    """Yield the header, then a row for each changed field."""
    yield [
        gettext("When"),
        gettext("Utility"),
        gettext("Who"),
        gettext("Source"),
        gettext("Kind of record"),
        gettext("Record"),
        gettext("Change"),
        gettext("Field"),
        gettext("Before"),
        gettext("After"),
        gettext("Reason"),
    ]
    for change in changes:
        row = change.row
        about = [
            f"{timezone.localtime(row.history_date):%Y-%m-%d %H:%M:%S}",
            change.utility,
            str(row.history_user or gettext("operator")),
            row.get_history_source_display(),
            change.kind,
            change.subject,
            change.verb,
        ]
        for name, old, new in change.values or [("", "", "")]:
            yield [*about, name, old, new, row.history_change_reason]
