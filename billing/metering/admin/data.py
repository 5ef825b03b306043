"""The admin pages of readings, interval data and prosumers' opening balances."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.accounts.admin.balances import BalanceWarningAdmin
from billing.accounts.admin.uploads import clerks_utilities, import_page
from billing.accounts.models import ImportedFile, OpeningBalance
from billing.metering.admin.mappings import SERIES_NAMES
from billing.metering.admin.rounds import RoundPage
from billing.metering.days import DAILY, ESTIMATE, in_kwh
from billing.metering.meters import Meters
from billing.metering.models import IntervalDay, Reading
from common import warsaw
from common.messages import Refusal
from common.period import Period
from common.tables.reader import MAX_BYTES
from common.web.display import as_validation_error, number, say
from decisions.admin.base import ScopedAdmin, UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.audit.forms import RecordForm
from decisions.models import Utility
from tariffs.rating.quantities.usage import MISSING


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


class ImportingAdmin(ScopedAdmin):
    def has_import_permission(self, request: HttpRequest) -> bool:
        return self.may_write(request)


class ImportedOnlyAdmin(ImportingAdmin):
    """An admin whose rows can be added or changed only by an import."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class MeterDataAdmin(ImportingAdmin):
    list_filter: list[Any] = [("point__utility", UtilityFilter), "date"]
    list_select_related = ["point"]
    search_fields = ["point__code"]
    actions_list = ["upload"]

    @action(description=_("Import a file"), icon="upload", permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        form = MeterUploadForm(request, MAX_BYTES)
        form.fields["utility"].queryset = clerks_utilities(request)  # type: ignore[attr-defined]
        return import_page(
            self, request, form, "readings", title=_("Import readings"), template="admin/metering/import.html"
        )


class ReadingForm(RecordForm):
    def clean(self) -> dict[str, Any]:
        if not self.errors:
            given = self.cleaned_data
            reading = self.instance
            others = given["point"].readings.filter(
                date=given["date"], register=given["register"], is_initial=reading.is_initial
            )
            if others.exclude(pk=reading.pk).exists():
                raise forms.ValidationError(_("This register already has a reading on that day. Change that one."))
            try:
                Meters(given["point"].meters.all()).check_state(
                    given["date"], reading.is_initial, given["register"], given["value"]
                )
            except Refusal as refusal:
                raise as_validation_error(refusal, "value") from None
            reading.take(given["value"], given["kind"])
        return self.cleaned_data


@admin.register(Reading)
class ReadingAdmin(MeterDataAdmin, RoundPage):
    form = ReadingForm
    actions_list = ["round", "upload"]
    list_display = ["point", "date", "register", "state", "kind"]
    list_filter = [*MeterDataAdmin.list_filter, "kind"]
    autocomplete_fields = ["point"]
    fields = ["point", "date", "register", "value", "kind", "error_percent"]
    fixed_fields = ["point"]

    @admin.display(description=_("meter state"), ordering="value")
    def state(self, reading: Reading) -> str:
        return number(reading.value)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*self.fields, *self.get_readonly_fields(request, obj)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        shown = {
            "source": "source",
            "is_initial": "is_initial",
            "rolled_over": "rolled_over",
            "basis": "why",
            "estimate": "replaced",
        }
        return [name for field, name in shown.items() if obj and getattr(obj, field)]

    @admin.display(description=_("basis of the estimate"))
    def why(self, reading: Reading) -> str:
        return say(reading.basis)

    @admin.display(description=_("the estimate that it replaced"))
    def replaced(self, reading: Reading) -> str:
        return number(reading.estimate)


@admin.register(IntervalDay)
class IntervalDayAdmin(MeterDataAdmin, ImportedOnlyAdmin):
    list_display = ["point", "date", "energy", "minutes", "missing", "estimated"]
    fields = ["point", "date", "energy", "minutes", "missing", "estimated", "values"]
    readonly_fields = ["energy", "values"]

    @admin.display(description=_("values"))
    def values(self, row: IntervalDay) -> str:
        series = row.data.series
        origins = row.value_origins
        files = ImportedFile.objects.in_bulk({pk for each in origins.values() for pk in each.tolist()})
        quarters = warsaw.quarters(Period(row.date, row.date))
        starts = quarters[:1] if row.minutes == DAILY else quarters[:: row.minutes // 15]
        rows = [
            (
                f"{warsaw.quarter_start(start):%H:%M}",
                [
                    (
                        each[index] != MISSING and str(in_kwh(each[index])),
                        files.get(origins[name][index]),
                        origins[name][index] == ESTIMATE,
                    )
                    for name, each in series.items()
                ],
            )
            for index, start in enumerate(starts)
        ]
        return render_to_string(
            "admin/metering/values.html", {"names": [SERIES_NAMES[name] for name in series], "rows": rows}
        )

    @admin.display(description=_("energy (kWh)"), ordering="total_kwh")
    def energy(self, day: IntervalDay) -> str:
        return number(day.total_kwh)


@admin.register(OpeningBalance)
class OpeningBalanceAdmin(BalanceWarningAdmin):
    list_display = ["contract", "date", "month", "zone", "amount"]
    list_filter = [("contract__customer__utility", UtilityFilter)]
    search_fields = ["contract__point__code", "contract__customer__name"]
    autocomplete_fields = ["contract"]
    fields = ["contract", "date", "month", "zone", "left", "refundable"]
    fixed_fields = ["contract"]
    actions_list = ["upload"]

    @admin.display(description=_("left"), ordering="left")
    def amount(self, balance: OpeningBalance) -> str:
        return f"{number(balance.left)} {'kWh' if balance.zone else 'zł'}"

    @action(description=_("Import a file"), icon="upload", permissions=["add"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        return import_page(
            self,
            request,
            UploadForm(request, MAX_BYTES),
            "balances",
            title=_("Import opening balances"),
            intro=_("Columns point,month, and either deposit (zł) with refundable, or zone and kwh."),
        )
