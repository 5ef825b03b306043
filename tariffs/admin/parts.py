"""The pages of a tariff's groups, rates, zone schedules and fees. Approval freezes them."""

from contextlib import suppress
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Refusal
from common.web.display import number
from common.web.forms import SeenForm
from common.web.locks import locked
from common.web.pages import add_refusal, admin_url, link, posted
from decisions.admin.base import ScopedAdmin, TabularInline, UtilityFilter
from decisions.audit import revisions
from decisions.history.context import recorded_as
from tariffs import storage
from tariffs.admin.editing import open_for_editing, telling_of_reopening
from tariffs.models import Fee, Group, Rate, Schedule, Tariff, ZoneHours
from tariffs.publishing import pictures
from tariffs.publishing.presentation import picture_context
from tariffs.rating.tariff import Conditions
from tariffs.rating.vocabulary import Zone

RATE_FIELDS = ["charge", "zone", "season", "value", "unit", "clause", "national"]
RARE_CONDITIONS = [name for name in Conditions._fields if name not in RATE_FIELDS]


def tariff_of(part: Any) -> Tariff:
    tariff: Tariff = part.group.tariff if isinstance(part, Rate) else part.tariff
    return tariff


class PartAdmin(ScopedAdmin):
    fixed_fields = ["tariff", "group"]
    change_form_before_template = "admin/tariffs/part_notice.html"

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return super().may_write(request, record) and (record is None or tariff_of(record).is_open)

    def lock(self, record: Any) -> None:
        locked(Tariff, tariff_of(record).pk)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if form.changes_the_record:
            open_for_editing(request, tariff_of(obj))
        super().save_model(request, obj, form, change)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        if formset.has_changed():
            open_for_editing(request, tariff_of(form.instance))
        super().save_formset(request, form, formset, change)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        open_for_editing(request, tariff_of(obj))
        super().delete_model(request, obj)

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if "queryset" in options:
            path = "status" if db_field.related_model is Tariff else "tariff__status"
            open_ones = {f"{path}__in": (Tariff.Status.DRAFT, Tariff.Status.SUBMITTED)}
            options["queryset"] = options["queryset"].filter(**open_ones)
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
        if not rate.pk:
            return ""
        has_rare = rate.remote is False or any(getattr(rate, name) for name in RARE_CONDITIONS)
        return link(admin_url(rate), rate.when if has_rare else _("set"))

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
                    "reserved_for",
                ],
            },
        ),
    ]

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        tariff_id = str(obj.tariff_id if obj else request.GET.get("tariff", ""))
        field = form.base_fields.get("schedule")
        if field and tariff_id.isdecimal():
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


@admin.register(Schedule)
class ScheduleAdmin(PartAdmin):
    list_display = ["name", "tariff", "clock", "days_off"]
    list_filter = [("tariff__decision__utility", UtilityFilter)]
    fields = ["tariff", "name", "clause", "other_hours", "clock", "days_off", "days_off_need_meter"]
    inlines = [ZoneHoursInline]
    actions_detail = ["paint"]

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        original = context["original"]
        stored = Schedule.objects.filter(pk=original.pk).first() if original else None
        if stored:
            context["shown"] = picture_context(storage.read_schedule(stored, stored.hours.all()))
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return redirect(admin_url(obj.tariff) if obj.hours.exists() else admin_url(obj, "paint"))

    def has_paint_permission(self, request: HttpRequest, object_id: str) -> bool:
        schedule = self.get_object(request, object_id)
        return bool(schedule and self.may_write(request, schedule))

    @action(description=_("Paint the zones"), icon="brush", variant=ActionVariant.PRIMARY, permissions=["paint"])
    def paint(self, request: HttpRequest, object_id: str) -> HttpResponse:
        record = self.find(request, object_id)
        painted = request.POST.getlist("painted")
        form = SeenForm(posted(request), initial={"seen": revisions.revision(record)})
        schedule = storage.read_schedule(record, record.hours.all())
        if form.is_valid():
            try:
                with recorded_as(reason=form.cleaned_data["reason"]), telling_of_reopening(request, record.tariff):
                    pictures.repaint(record, form.cleaned_data["seen"], painted)
                return redirect(admin_url(record.tariff))
            except Refusal as refusal:
                add_refusal(form, refusal)
        shown = picture_context(schedule)
        with suppress(Refusal):
            shown["pictures"] = pictures.read_painted(shown["pictures"], painted)  # A refused painting is not lost.
        painted_zones = (zone for zone in schedule.zones if zone is not schedule.other_hours)
        likely_zone = Zone.DAY if schedule.other_hours is Zone.NIGHT else Zone.PEAK
        return self.form_page(
            request,
            _("Paint the zones"),
            form,
            record,
            template="admin/tariffs/paint.html",
            shown=shown,
            brushes=[(zone, letter, pictures.COLOURS[letter]) for zone, letter in pictures.LETTERS.items()][1:],
            first_brush=next(painted_zones, likely_zone),
        )


@admin.register(Fee)
class FeeAdmin(PartAdmin):
    list_display = ["name", "tariff", "kind", "clause"]
    list_filter = [("tariff__decision__utility", UtilityFilter), "kind"]
    search_fields = ["name"]
    fields = ["tariff", "kind", "name", "value", "divisor", "unit", "outside_vat", "late_answer", "clause"]
