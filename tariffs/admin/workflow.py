"""The pages on which a version moves on: to submission, to approval or back, and to its successor."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Refusal
from common.period import DAY, month_end
from common.web import clock
from common.web.display import say, sentences
from common.web.fields import DAY_VALIDATORS, TypedDecimalField
from common.web.forms import SeenForm, StyledForm, reason_field, style
from common.web.pages import add_refusal, admin_url, posted
from decisions.access.roles import holds, staff_user
from decisions.admin.base import ScopedAdmin
from decisions.history.context import recorded_as
from decisions.models import Decision, Role
from tariffs.admin.comparison import comparison
from tariffs.admin.overview import heading
from tariffs.admin.parameters import SymbolsField
from tariffs.editing import review, versions
from tariffs.models import Rate, Tariff
from tariffs.rating.registry import rated_charges


class NextTariffForm(StyledForm):
    decision = forms.ModelChoiceField(Decision.objects.none(), label=_("Approval decision"))
    name = forms.CharField(label=_("Name"), max_length=150)
    valid_from = forms.DateField(label=_("Valid from"), validators=DAY_VALIDATORS)
    percent = TypedDecimalField(
        label=_("Raise rates by (percent)"),
        required=False,
        min_value=-99,
        max_value=1000,
        decimal_places=4,
        help_text=_("Optional. A negative number lowers them."),
    )
    charges = forms.MultipleChoiceField(label=_("Rates to raise"), required=False)
    groups = SymbolsField(label=_("Only in these groups"), required=False, help_text=_("Empty: in every group."))
    reason = reason_field()

    def __init__(self, data: Any, previous: Tariff, today: date) -> None:
        decisions = previous.decision.utility.decisions.filter(kind__in=Decision.CARRY_TARIFFS)
        initial = {"decision": previous.decision, "name": previous.name, "valid_from": month_end(today) + DAY}
        if unused := decisions.filter(tariffs=None, introduction_date__gt=previous.valid_from).first():
            initial |= {"decision": unused, "valid_from": unused.introduction_date}
        elif previous.last_date and previous.last_date < initial["valid_from"]:  # type: ignore[operator]
            initial["valid_from"] = previous.valid_from
        super().__init__(data, initial=initial)
        self.codes = set(previous.groups.values_list("code", flat=True))
        used = set(Rate.objects.filter(group__tariff=previous, national="").values_list("charge", flat=True))
        self.fields["decision"].queryset = decisions  # type: ignore[attr-defined]
        self.fields["charges"].choices = [(each.value, say(each.label)) for each in rated_charges() if each in used]  # type: ignore[attr-defined]
        if not used:
            for name in ("percent", "charges", "groups"):
                self.fields[name].widget = self.fields[name].hidden_widget()

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data
        if not self.errors and bool(chosen["percent"]) != bool(chosen["charges"]):
            raise ValidationError({"charges": _("Give a percentage and choose the rates, or do neither.")})
        spellings = {code.casefold(): code for code in self.codes}
        chosen["groups"] = [spellings.get(each.casefold(), each) for each in chosen.get("groups", ())]
        if unknown := sorted(set(chosen["groups"]) - self.codes):
            raise ValidationError({"groups": _("Unknown groups: %(groups)s.") % {"groups": ", ".join(unknown)}})
        return chosen


class SubmissionForm(SeenForm):
    vouched = style(forms.BooleanField(label=_("I have checked the points above against the document"), required=False))


class WorkflowPages(ScopedAdmin):
    def _may(self, request: HttpRequest, object_id: str, role: Role, *statuses: str) -> bool:
        version = self.get_object(request, object_id)
        # A page that was open while the status changed is told so by the service, not turned away.
        is_sent_form = request.method == "POST" and "seen" in request.POST
        return bool(version and (version.status in statuses or is_sent_form) and holds(request, role, version.owner_id))

    def has_submit_permission(self, request: HttpRequest, object_id: str) -> bool:
        return self._may(request, object_id, Role.CLERK, Tariff.Status.DRAFT)

    def has_approve_permission(self, request: HttpRequest, object_id: str) -> bool:
        return self._may(request, object_id, Role.APPROVER, Tariff.Status.SUBMITTED)

    def has_copy_permission(self, request: HttpRequest, object_id: str) -> bool:
        return self._may(request, object_id, Role.CLERK, Tariff.Status.APPROVED, Tariff.Status.SUPERSEDED)

    def _step(
        self, request: HttpRequest, version: Tariff, form: SeenForm, take: Callable[[], object], done: Any
    ) -> HttpResponse:
        """Take one step of the workflow, and report how it went.

        A refusal leads back to a fresh page, since what the person saw may be out of date.
        """
        status_before = Tariff.Status.DRAFT if isinstance(form, SubmissionForm) else Tariff.Status.SUBMITTED
        try:
            with recorded_as(reason=form.cleaned_data["reason"]):
                take()
        except Refusal as refusal:
            for sentence in sentences(refusal):
                messages.error(request, sentence)
            has_moved = not Tariff.objects.filter(pk=version.pk, status=status_before).exists()
            return redirect(admin_url(version) if has_moved else request.path)
        messages.success(request, done)
        return redirect(admin_url(version))

    def _review_page(
        self, request: HttpRequest, title: Any, form: SeenForm, version: Tariff, **context: Any
    ) -> HttpResponse:
        predecessor = next(iter(review.predecessors(version)), None)
        context |= heading(version) | comparison(predecessor, version)
        context["notices"] = review.effects(version)
        return self.form_page(request, title, form, version, template="admin/tariffs/review.html", **context)

    @action(description=_("Submit for approval"), icon="send", variant=ActionVariant.PRIMARY, permissions=["submit"])
    def submit(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id, Role.CLERK)
        form = SubmissionForm(posted(request), initial={"seen": versions.fingerprint(version)})
        if not review.doubts(version):
            del form.fields["vouched"]
        if form.is_valid():
            seen = form.cleaned_data["seen"]
            vouched = form.cleaned_data.get("vouched", False)
            done = _("The tariff is submitted. An approver who did not edit it can now approve it.")
            return self._step(request, version, form, lambda: versions.submit(version, seen, vouched), done)
        return self._review_page(request, _("Submit for approval"), form, version)

    @action(description=_("Review"), icon="verified", variant=ActionVariant.PRIMARY, permissions=["approve"])
    def approve(self, request: HttpRequest, object_id: str) -> HttpResponse:
        version = self.find(request, object_id, Role.APPROVER)
        user = staff_user(request)
        form = SeenForm(posted(request), initial={"seen": versions.fingerprint(version)})
        form.fields["reason"].label = _("Comment")
        if form.is_valid() and "send_back" in request.POST:
            done = _("The tariff is a draft again, and shows your comment.")
            return self._step(request, version, form, lambda: versions.send_back(version), done)
        if form.is_valid():
            seen = form.cleaned_data["seen"]
            done = _("The tariff is approved, and its rates are frozen.")
            return self._step(
                request, version, form, lambda: versions.approve(version, user, timezone.now(), seen), done
            )
        is_editor = user.pk in versions.editors(version)
        return self._review_page(request, _("Review"), form, version, is_approval=True, is_editor=is_editor)

    @action(description=_("Next tariff"), icon="content_copy", variant=ActionVariant.PRIMARY, permissions=["copy"])
    def new_version(self, request: HttpRequest, object_id: str) -> HttpResponse:
        previous = self.find(request, object_id, Role.CLERK)
        if previous.is_open:
            raise PermissionDenied
        form = NextTariffForm(posted(request), previous, clock.today())
        if form.is_valid():
            chosen = form.cleaned_data
            draft = Tariff(decision=chosen["decision"], name=chosen["name"], valid_from=chosen["valid_from"])
            rise = versions.Rise(chosen["percent"] or Decimal(0), chosen["charges"], chosen["groups"])
            try:
                with recorded_as(reason=chosen["reason"]):
                    versions.draft_from(previous, draft, rise)
            except Refusal as refusal:
                add_refusal(form, refusal)
            else:
                messages.success(request, _("The draft is a copy. Change its rates, then submit it."))
                return redirect(admin_url(draft))
        intro = _(
            "With a later first day, the new version will close the present one. With the same, it will supersede it."
        )
        return self.form_page(request, _("Next tariff"), form, previous, intro=intro)
