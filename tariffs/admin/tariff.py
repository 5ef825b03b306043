from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from decisions import clock
from decisions.access import holds, staff_user, visible
from decisions.admin.base import ScopedAdmin, UtilityFilter, add_refusal, admin_url, badge, posted
from decisions.admin.uploads import UploadForm
from decisions.audit.context import recorded_as
from decisions.core.messages import Refusal
from decisions.display import say, show_period
from decisions.fields import DAY_VALIDATORS
from decisions.forms import ReasonForm, StyledForm, reason_field
from decisions.models import Decision, Role, Utility
from tariffs import files, versions
from tariffs.admin.overview import overview
from tariffs.models import Tariff


class NewVersionForm(StyledForm):
    decision = forms.ModelChoiceField(Decision.objects.none(), label=_("Approval decision"))
    name = forms.CharField(label=_("Name"), max_length=150)
    valid_from = forms.DateField(label=_("Valid from"), validators=DAY_VALIDATORS)
    reason = reason_field()


class ApprovalForm(ReasonForm):
    seen = forms.CharField(widget=forms.HiddenInput)


@admin.register(Tariff)
class TariffAdmin(ScopedAdmin):
    list_display = ["__str__", "utility", "services", "days", "state"]
    list_filter = [("decision__utility", UtilityFilter), "status"]
    list_select_related = ["decision__utility"]
    search_fields = ["name", "decision__case_number"]
    actions_list = ["upload"]
    actions_detail = ["approve", "new_version", "download"]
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
        return show_period(version.valid_from, version.last_date)

    @admin.display(description=_("status"), ordering="status")
    def state(self, version: Tariff) -> str:
        today = clock.today()
        if version.status != Tariff.Status.APPROVED:
            return badge(version.get_status_display(), "busy" if version.is_draft else "quiet")
        if version.is_in_force(today):
            return badge(_("approved, in force"), "good")
        return badge(_("approved, not yet in force") if today < version.valid_from else _("approved, expired"), "quiet")

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return super().may_write(request, record) and (record is None or record.is_draft)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **options: Any) -> Any:
        form = super().get_form(request, obj, change, **options)
        if field := form.base_fields.get("replaces"):
            field.queryset = field.queryset.exclude(status=Tariff.Status.DRAFT)
        if obj and (field := form.base_fields.get("decision")):
            field.queryset = field.queryset.filter(utility=obj.owner_id)
        return form

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **options: Any) -> Any:
        if version := context["original"]:
            context |= overview(version) | {"state": self.state(version), "editable": self.may_write(request, version)}
        return super().render_change_form(request, context, *args, **options)

    def response_post_save_add(self, request: HttpRequest, obj: Tariff) -> HttpResponse:
        return redirect(admin_url(obj))

    def has_approve_permission(self, request: HttpRequest, object_id: str) -> bool:
        version = self.get_object(request, object_id)
        return bool(version and version.is_draft and holds(request, Role.APPROVER, version.owner_id))

    def has_copy_permission(self, request: HttpRequest, object_id: str) -> bool:
        version = self.get_object(request, object_id)
        return bool(version and not version.is_draft and holds(request, Role.CLERK, version.owner_id))

    @action(description=_("Approve"), icon="verified", variant=ActionVariant.PRIMARY, permissions=["approve"])
    def approve(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id, Role.APPROVER)
        form = ApprovalForm(posted(request), initial={"seen": versions.fingerprint(version)})
        if form.is_valid():
            try:
                with recorded_as(reason=form.cleaned_data["reason"]):
                    versions.approve(version, staff_user(request), timezone.now(), form.cleaned_data["seen"])
            except Refusal as refusal:
                for cause in refusal.messages:
                    messages.error(request, say(cause))
                return redirect(request.path)
            messages.success(request, _("The tariff is approved, and its rates are frozen."))
            return redirect(admin_url(version))
        context = overview(version) | {"state": self.state(version), "effects": versions.effects(version)}
        return self.form_page(request, _("Approve"), form, version, template="admin/tariffs/approve.html", **context)

    @action(description=_("New version"), icon="content_copy", permissions=["copy"])
    def new_version(self, request: HttpRequest, object_id: str) -> HttpResponse:
        previous = self.find(request, object_id, Role.CLERK)
        initial = {"decision": previous.decision, "name": previous.name, "valid_from": previous.valid_from}
        form = NewVersionForm(posted(request), initial=initial)
        form.fields["decision"].queryset = previous.decision.utility.decisions.all()  # type: ignore[attr-defined]
        if form.is_valid():
            with recorded_as(reason=form.cleaned_data.pop("reason")):
                draft = versions.draft_from(previous, Tariff(**form.cleaned_data))
            messages.success(request, _("The draft is a copy. Change its rates, then have it approved."))
            return redirect(admin_url(draft))
        intro = _(
            "With a later first day, the new version will close the present one. With the same, it will supersede it."
        )
        return self.form_page(request, _("New version"), form, previous, intro=intro)

    @action(description=_("Download file"), icon="download")
    def download(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id)
        name = f"{version.decision.utility.slug}-{version.valid_from}.yaml"
        headers = {"Content-Disposition": content_disposition_header(True, name)}
        return HttpResponse(files.export(version), content_type="application/yaml; charset=utf-8", headers=headers)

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
        file, user = files.read(name, content), staff_user(request)
        own = visible(Utility.objects.filter(slug__iexact=file.utility.slug), user, Role.CLERK)
        if not (user.is_superuser or own.exists()):
            raise Refusal("The file is for the utility “%(slug)s”, where you are not a clerk.", slug=file.utility.slug)
        return files.load(name, file)
