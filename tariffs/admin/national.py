"""The admin's pages on which keepers enter and approve national rates."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Refusal
from common.web import clock
from common.web.display import number
from common.web.forms import ReasonForm
from common.web.pages import add_refusal, admin_url, badge, posted
from decisions.access.roles import staff_user
from decisions.history.context import recorded_as
from decisions.models import NationalKeeper
from tariffs.admin.national_year import YearPages
from tariffs.editing import national
from tariffs.models import NationalRate, Tariff


class ApprovalForm(ReasonForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)


@admin.register(NationalRate)
class NationalRateAdmin(YearPages):
    list_display = ["kind", "bracket", "exact_value", "valid_from", "valid_to", "state"]
    list_filter = ["kind", "status"]
    fields = ["kind", "value", "annual_kwh_from", "valid_from", "valid_to", "basis"]
    actions_list = ["year", "keepers"]
    actions_detail = ["approve"]

    @admin.display(description=_("value"), ordering="value")
    def exact_value(self, rate: NationalRate) -> str:
        return number(rate.value)

    @admin.display(description=_("yearly use from (kWh)"))
    def bracket(self, rate: NationalRate) -> str:
        return number(rate.annual_kwh_from or None)

    @admin.display(description=_("status"), ordering="status")
    def state(self, rate: NationalRate) -> str:
        tones: dict[str, str] = {Tariff.Status.DRAFT: "busy", Tariff.Status.APPROVED: "good"}
        return badge(rate.get_status_display(), tones.get(rate.status, "quiet"))

    def may_write(self, request: HttpRequest, record: Any = None) -> bool:
        return getattr(request.user, "keeps_national_rates", False) and (record is None or record.is_draft)

    def has_approve_permission(self, request: HttpRequest, object_id: str) -> bool:
        rate = self.get_object(request, object_id)
        return rate is not None and self.may_write(request, rate)

    @action(description=_("Keepers"), icon="badge")
    def keepers(self, request: HttpRequest) -> HttpResponse:
        return redirect(admin_url(NationalKeeper, "changelist"))

    @action(description=_("Approve"), icon="verified", variant=ActionVariant.PRIMARY, permissions=["approve"])
    def approve(self, request: HttpRequest, object_id: str) -> HttpResponse:
        rate = self.find(request, object_id)
        user = staff_user(request)
        batch = national.approved_together(rate)
        form = ApprovalForm(posted(request), initial={"seen": national.fingerprint(batch)})
        if form.is_valid():
            try:
                with recorded_as(reason=form.cleaned_data["reason"]):
                    national.approve(rate, user, timezone.now(), form.cleaned_data["seen"])
            except Refusal as refusal:
                add_refusal(form, refusal)
                form.data = {"reason": form.data["reason"], "seen": form.initial["seen"]}  # The page now shows these.
            else:
                messages.success(request, _("National rates approved: %(count)s.") % {"count": len(batch)})
                return redirect(admin_url(NationalRate, "changelist"))
        context = {
            "drafts": list(national.beside_the_last(batch)),
            "displaced": list(dict.fromkeys(old for draft in batch for old in national.displaced(draft))),
            "notices": list(national.doubts(batch, clock.today())),
            "is_author": national.has_entered(user, batch),
        }
        return self.form_page(
            request, _("Approve"), form, rate, template="admin/tariffs/approve_national.html", **context
        )
