"""The admin's list of tariff versions and a version's own page, with its files."""

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from common.messages import Refusal
from common.web import clock
from common.web.display import say
from common.web.downloads import attachment
from common.web.pages import add_refusal, admin_url, badge, is_id
from decisions.access.roles import staff_user, visible
from decisions.admin.base import UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.audit import events
from decisions.models import Decision, Role, Utility
from tariffs.admin.comparison import ComparisonPages
from tariffs.admin.editing import open_for_editing
from tariffs.admin.grid import GridPages
from tariffs.admin.overview import overview
from tariffs.admin.renewal import RenewalPages
from tariffs.admin.workflow import WorkflowPages
from tariffs.editing import files, versions
from tariffs.models import Tariff
from tariffs.publishing import public


@admin.register(Tariff)
class TariffAdmin(WorkflowPages, RenewalPages, GridPages, ComparisonPages):
    list_display = ["__str__", "utility", "services", "days", "state"]
    list_filter = [("decision__utility", UtilityFilter), "status"]
    list_select_related = ["decision__utility"]
    search_fields = ["name", "decision__case_number"]
    actions_list = ["upload"]
    actions_detail = [
        "submit",
        "approve",
        "new_version",
        "compare",
        {
            "title": _("More"),
            "items": ["grid", "export_rates", "import_rates", "download", "publication", "public_page", "as_it_was"],
        },
    ]
    change_form_outer_before_template = "admin/tariffs/overview.html"
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "name",
                    "decision",
                    ("valid_from", "valid_to"),
                    "services",
                    ("prices", "vat_included"),
                    "replaces",
                ]
            },
        ),
        (
            _("More settings"),
            {
                "classes": ["collapse"],
                "fields": [
                    "summer_months",
                    "month_places",
                    "subscription_service",
                    "medium_voltage_up_to_kv",
                    "average_wage",
                    "note",
                ],
            },
        ),
    ]

    @admin.display(description=_("utility"), ordering="decision__utility__slug")
    def utility(self, version: Tariff) -> str:
        return version.decision.utility.slug

    @admin.display(description=_("validity"), ordering="valid_from")
    def days(self, version: Tariff) -> str:
        return version.days_in_words

    @admin.display(description=_("status"), ordering="status")
    def state(self, version: Tariff) -> str:
        state = version.state(clock.today())
        return badge(state.label, state.tone)

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return super().may_write(request, record) and (record is None or record.is_open)

    def save_model(self, request: HttpRequest, obj: Tariff, form: Any, change: bool) -> None:
        if change and form.changes_the_record:
            open_for_editing(request, obj)
        if {"replaces", "decision"} & set(form.changed_data) or not change:
            obj.valid_to = obj.valid_to or versions.kept_end(obj, obj.valid_from)
        super().save_model(request, obj, form, change)

    def delete_model(self, request: HttpRequest, obj: Tariff) -> None:
        versions.open_for_editing(obj)
        super().delete_model(request, obj)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        as_it_was = is_id(object_id) and admin_url(Tariff(pk=object_id), "as_it_was")
        return super().history_view(request, object_id, {"as_it_was": as_it_was})

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        if field := form.base_fields.get("replaces"):
            field.queryset = field.queryset.exclude(approved_at=None)
        if field := form.base_fields.get("decision"):
            own = {"utility": obj.owner_id} if obj else {}
            field.queryset = field.queryset.filter(kind__in=Decision.CARRY_TARIFFS, **own)
        return form

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        if version := context["original"]:
            context |= overview(version) | {"editable": self.may_write(request, version)}
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_add(self, request: HttpRequest, obj: Tariff) -> HttpResponse:
        return redirect(admin_url(obj))

    def has_published_permission(self, request: HttpRequest, object_id: str) -> bool:
        version = self.get_object(request, object_id)
        return bool(version and not version.is_open)

    @action(description=_("PDF for publication"), icon="picture_as_pdf", permissions=["published"])
    def publication(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        events.log_export(f"{version} (PDF)", version.owner_id)
        return public.pdf_response(version)

    @action(description=_("Public page"), icon="public", permissions=["published"])
    def public_page(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        return redirect("tariffs:page", version.decision.utility.slug, version.pk)

    @action(description=_("Download file"), icon="download")
    def download(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        name = f"{version.decision.utility.slug}-{version.valid_from}.yaml"
        events.log_export(name, version.owner_id)
        return attachment(name, files.export(version))

    @action(description=_("Import a file"), icon="upload", permissions=["add"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        form = UploadForm(request, files.MAX_BYTES)
        if form.is_valid():
            try:
                loaded = self._load(request, *form.name_and_content())
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(
                    request, _("The file is loaded as a draft.") if loaded.is_new else _("This file was loaded before.")
                )
                for warning in loaded.warnings:
                    messages.warning(request, say(warning))
                return redirect(admin_url(loaded.version))
        intro = _("A tariff file in YAML, as “Download file” writes it. It arrives as a draft.")
        return self.form_page(request, _("Import a file"), form, intro=intro)

    def _load(self, request: HttpRequest, name: str, content: bytes) -> files.Loaded:
        file = files.read(name, content)
        user = staff_user(request)
        own = visible(Utility.objects.filter(slug__iexact=file.utility.slug), user, Role.CLERK)
        if not (user.is_superuser or own.exists()):
            raise Refusal("The file is for the utility “%(slug)s”, where you are not a clerk.", slug=file.utility.slug)
        return files.load(name, file)
