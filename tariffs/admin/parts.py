"""The pages of a tariff's groups, rates, zone schedules and fees. Only a draft's can be changed."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from decisions.admin.base import ScopedAdmin, TabularInline, UtilityFilter, admin_url, link
from decisions.display import number
from tariffs.models import Fee, Group, Rate, Schedule, Tariff, ZoneHours

RATE_FIELDS = ["charge", "zone", "season", "value", "unit", "clause", "national"]
RARE_CONDITIONS = ["phases", "billing_months", "remote", "price_set", "annual_kwh_from"]


def tariff_of(part: Any) -> Tariff:
    tariff: Tariff = part.group.tariff if isinstance(part, Rate) else part.tariff
    return tariff


class PartAdmin(ScopedAdmin):
    fixed_fields = ["tariff", "group"]
    change_form_before_template = "admin/tariffs/part_notice.html"

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return super().may_write(request, record) and (record is None or tariff_of(record).is_draft)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if "queryset" in options:
            path = "status" if db_field.related_model is Tariff else "tariff__status"
            options["queryset"] = options["queryset"].filter(**{path: Tariff.Status.DRAFT})
        return super().formfield_for_foreignkey(db_field, request, **options)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        context["tariff"] = context["original"] and tariff_of(context["original"])
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return redirect(admin_url(tariff_of(obj)))

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return redirect(admin_url(tariff_of(obj)))


class RateInline(TabularInline):
    model = Rate
    fields = [*RATE_FIELDS, "conditions"]
    readonly_fields = ["conditions"]

    @admin.display(description=_("More conditions"))
    def conditions(self, rate: Rate) -> str:
        rare = rate.remote is False or any(getattr(rate, name) for name in RARE_CONDITIONS)
        return link(admin_url(rate), rate.when if rare else _("set")) if rate.pk else ""

    def get_extra(self, request: HttpRequest, obj: Any = None, **options: Any) -> int:
        return 0 if obj and obj.rates.exists() else 4


@admin.register(Group)
class GroupAdmin(PartAdmin):
    list_display = ["code", "tariff", "description", "priced"]
    list_filter = [("tariff__decision__utility", UtilityFilter), "priced"]
    search_fields = ["code", "tariff__name"]
    inlines = [RateInline]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    ("tariff", "code"),
                    ("description", "schedule"),
                    ("priced", "metered"),
                    ("billing_months", "clause"),
                ]
            },
        ),
        (
            _("Who may choose this group"),
            {
                "classes": ["collapse"],
                "fields": [
                    ("voltage", "households_only"),
                    ("power_up_to_kw", "fuse_up_to_a"),
                    ("power_above_kw", "fuse_above_a"),
                    ("annual_kwh_above", "longest_billing_months"),
                ],
            },
        ),
    ]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        tariff_id = str(obj.tariff_id if obj else request.GET.get("tariff", ""))
        if tariff_id.isdecimal() and (field := form.base_fields.get("schedule")):
            field.queryset = field.queryset.filter(tariff=tariff_id)
            field.label_from_instance = lambda schedule: schedule.name
        return form


@admin.register(Rate)
class RateAdmin(PartAdmin):
    list_display = ["name", "group", "exact_value", "unit", "clause"]
    list_filter = [("group__tariff__decision__utility", UtilityFilter), "group__tariff__status", "charge"]
    list_select_related = ["group__tariff"]
    search_fields = ["group__code", "group__tariff__name"]
    fieldsets = [(None, {"fields": ["group", *RATE_FIELDS]}), (_("More conditions"), {"fields": RARE_CONDITIONS})]

    @admin.display(description=_("charge"), ordering="charge")
    def name(self, rate: Rate) -> str:
        return rate.what

    @admin.display(description=_("rate"), ordering="value")
    def exact_value(self, rate: Rate) -> str:
        return number(rate.value) or str(_("national"))


class ZoneHoursInline(TabularInline):
    model = ZoneHours
    fields = ["zone", "hours", "months", "days", "variant"]

    def get_extra(self, request: HttpRequest, obj: Any = None, **options: Any) -> int:
        return 0 if obj else 1


@admin.register(Schedule)
class ScheduleAdmin(PartAdmin):
    list_display = ["name", "tariff", "clock", "days_off"]
    list_filter = [("tariff__decision__utility", UtilityFilter)]
    fields = ["tariff", "name", "clause", "other_hours", "clock", "days_off", "days_off_need_meter"]
    inlines = [ZoneHoursInline]


@admin.register(Fee)
class FeeAdmin(PartAdmin):
    list_display = ["name", "tariff", "kind", "clause"]
    list_filter = [("tariff__decision__utility", UtilityFilter), "kind"]
    search_fields = ["name"]
    fields = ["tariff", "kind", "name", "value", "unit", "outside_vat", "clause"]
