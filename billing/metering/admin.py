from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.accounts.admin.imports import clerks_utilities, import_page
from billing.accounts.imports import Outcome
from billing.metering.imports import MeterFile, import_readings
from billing.metering.models import IntervalDay, Reading
from decisions.admin.base import ScopedAdmin, UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.core.tables import MAX_BYTES
from decisions.display import number
from decisions.models import Utility


class MeterUploadForm(UploadForm):
    point = forms.CharField(
        label=_("Delivery point"), required=False, help_text=_("Its code, if the file has no column for it.")
    )
    utility = forms.ModelChoiceField(
        Utility.objects.none(),
        label=_("Utility"),
        required=False,
        empty_label=_("All"),
        help_text=_("Needed only where two utilities use the same code."),
    )


class MeterDataAdmin(ScopedAdmin):
    list_filter: list[Any] = [("point__utility", UtilityFilter)]
    list_select_related = ["point"]
    search_fields = ["point__code"]
    date_hierarchy = "date"
    actions_list = ["upload"]

    def has_import_permission(self, request: HttpRequest) -> bool:
        return self.may_write(request)

    @action(description=_("Import a file"), icon="upload", permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        form = MeterUploadForm(request, MAX_BYTES)
        utilities = form.fields["utility"].queryset = clerks_utilities(request)  # type: ignore[attr-defined]

        def run(name: str, content: bytes) -> Outcome:
            chosen = form.cleaned_data["utility"]
            return import_readings(
                MeterFile(name, content, form.cleaned_data["point"]), [chosen] if chosen else list(utilities)
            )

        return import_page(self, request, form, run, title=_("Import readings"), template="admin/metering/import.html")


@admin.register(Reading)
class ReadingAdmin(MeterDataAdmin):
    list_display = ["point", "date", "register", "state", "kind"]
    list_filter = [*MeterDataAdmin.list_filter, "kind"]
    autocomplete_fields = ["point"]
    fields = ["point", "date", "register", "value", "kind"]
    fixed_fields = ["point"]

    @admin.display(description=_("meter state"), ordering="value")
    def state(self, reading: Reading) -> str:
        return number(reading.value)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*self.fields, *self.get_readonly_fields(request, obj)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["source"] if obj and obj.source_id else []


@admin.register(IntervalDay)
class IntervalDayAdmin(MeterDataAdmin):
    """Interval data is changed by importing it again."""

    list_display = ["point", "date", "energy", "minutes", "missing"]
    fields = ["point", "date", "energy", "minutes", "missing", "source"]
    readonly_fields = ["energy"]

    @admin.display(description=_("energy (kWh)"), ordering="total_kwh")
    def energy(self, day: IntervalDay) -> str:
        return number(day.total_kwh)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
