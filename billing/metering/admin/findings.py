"""The queue in which staff accept, correct or estimate doubtful meter data."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from billing.metering import findings
from billing.metering.admin.meters import state_field
from billing.metering.models import Finding, Reading
from billing.metering.registers import LABELS
from common.messages import Refusal
from common.web.display import say, sentences, show_period
from common.web.fields import TypedDecimalField
from common.web.forms import StyledForm, reason_field
from common.web.pages import add_refusal, admin_url, badge, posted
from decisions.access.roles import holds, staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.history.context import recorded_as
from decisions.models import Role


class OpenFilter(admin.SimpleListFilter):
    title = _("status")
    parameter_name = "shown"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("settled", _("settled"))]

    def choices(self, changelist: Any) -> Any:
        first, *others = super().choices(changelist)
        return [first | {"display": _("open")}, *others]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value():
            return queryset.exclude(status=Finding.Status.OPEN)
        return queryset.filter(status=Finding.Status.OPEN)


class SettleForm(StyledForm):
    error_percent = TypedDecimalField(
        label=_("Known error of the meter (percent)"),
        required=False,
        min_value=-90,
        max_value=900,
        decimal_places=3,
        help_text=_("If a test found one; negative if it counts too little. The period's use is then corrected by it."),
    )
    kind = forms.ChoiceField(label=_("Kind"), choices=Reading.Kind.choices, required=False)
    reason = reason_field()

    def __init__(self, data: Any, finding: Finding) -> None:
        super().__init__(data)
        self.registers = findings.registers_of(finding)
        for register in self.registers:
            self.fields[f"state|{register}"] = state_field(say(LABELS[register]), required=False)

    @property
    def state_fields(self) -> list[Any]:
        return [self[f"state|{register}"] for register in self.registers]

    @property
    def states(self) -> dict[str, Any]:
        given = {register: self.cleaned_data[f"state|{register}"] for register in self.registers}
        return {register: value for register, value in given.items() if value is not None}


@admin.register(Finding)
class FindingAdmin(ReadOnlyAdmin):
    list_display = ["contract", "days", "what", "state"]
    list_filter = [OpenFilter, ("contract__customer__utility", UtilityFilter), "kind"]
    list_select_related = ["contract__point", "contract__customer"]
    search_fields = ["contract__point__code", "contract__customer__name"]
    actions = ["estimate_many"]

    @admin.display(description=_("period"), ordering="last_date")
    def days(self, finding: Finding) -> str:
        return show_period(finding.first_date, finding.last_date)

    @admin.display(description=_("description"), ordering="kind")
    def what(self, finding: Finding) -> str:
        return say(finding.message)

    @admin.display(description=_("status"))
    def state(self, finding: Finding) -> str:
        if finding.status != Finding.Status.OPEN:
            return badge(finding.get_status_display(), "quiet")
        return badge(_("holds the contract"), "bad") if finding.holds else badge(_("warning"), "busy")

    def has_settle_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    @admin.action(description=_("Estimate what is missing"), permissions=["settle"])
    def estimate_many(self, request: HttpRequest, chosen: QuerySet[Finding]) -> None:
        missing = chosen.filter(status=Finding.Status.OPEN, kind__in=[Finding.Kind.NO_READING, Finding.Kind.GAP])
        done = 0
        for finding in visible(missing, staff_user(request), Role.CLERK):
            try:
                with recorded_as(reason="Szacowanie zbiorcze"):
                    findings.estimate(finding)
                done += 1
            except Refusal as refusal:
                messages.warning(request, f"{finding}: {sentences(refusal)[0]}")
        messages.success(request, _("Estimated: %(count)s.") % {"count": done})

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        finding = self.find(request, object_id)
        editable = finding.status == Finding.Status.OPEN and holds(request, Role.CLERK, finding.owner_id)
        if request.method == "POST" and not holds(request, Role.CLERK, finding.owner_id):
            raise PermissionDenied
        form = SettleForm(posted(request), finding)
        if form.is_valid():
            try:
                with recorded_as(reason=form.cleaned_data["reason"]):
                    self._settle(finding, form, request.POST.get("do", ""))
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(request, _("It is settled. The next bill run takes it up."))
                return redirect(admin_url(Finding, "changelist"))
        context: dict[str, Any] = {
            "editable": editable,
            "state": self.state(finding),
            "is_invoiced": findings.is_invoiced(finding),
        }
        try:
            proposal = findings.propose(finding) if editable else findings.Proposal()
            context["states"] = [(LABELS[state.register], state) for state in proposal.states]
            context["days"] = [
                (each.date, each.old and each.old.total_kwh, each.data.total()) for each in proposal.days
            ]
        except Refusal as refusal:
            context["no_estimate"] = refusal.messages[0]
        readings = finding.contract.point.readings.filter(date__lte=finding.last_date)[:12]
        return self.form_page(
            request, str(finding), form, finding, template="admin/metering/finding.html", readings=readings, **context
        )

    @staticmethod
    def _settle(finding: Finding, form: SettleForm, way: str) -> None:
        if way == "estimate":
            findings.estimate(finding, form.cleaned_data["error_percent"])
        elif way in ("accept", "rollover"):
            findings.accept(finding, as_rollover=way == "rollover")
        elif form.states:
            findings.correct(finding, form.states, form.cleaned_data["kind"] or Reading.Kind.PHYSICAL)
        else:
            raise Refusal("Type the right state first.")
