"""The pages on which a version moves on: to submission, and to approval or back."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action
from unfold.enums import ActionVariant

from common.messages import Refusal
from common.web.display import say, sentences
from common.web.forms import SeenForm, style
from common.web.pages import admin_url, posted
from decisions.access.roles import holds, staff_user
from decisions.admin.base import ScopedAdmin
from decisions.history.context import recorded_as
from decisions.models import Role
from tariffs.admin.comparison import comparison
from tariffs.admin.overview import heading
from tariffs.editing import review, statutory, versions
from tariffs.models import Tariff


class SubmissionForm(SeenForm):
    vouched = style(forms.BooleanField(label=_("I have checked the points above against the document"), required=False))


class ApprovalForm(SeenForm):
    accepted = style(
        forms.MultipleChoiceField(
            label=_("Statutory fees that I accept to be left out"),
            required=False,
            help_text=_("Approval needs each of them ticked. Auditors will see that you accepted it."),
        )
    )

    def __init__(self, data: Any, version: Tariff) -> None:
        super().__init__(data, initial={"seen": versions.fingerprint(version)})
        self.fields["reason"].label = _("Comment")
        self.order_fields(["accepted"])
        self.omissions = statutory.omissions(version)
        if self.omissions:
            self.fields["accepted"].choices = [(each.fee.value, say(each.warning)) for each in self.omissions]  # type: ignore[attr-defined]
        else:
            del self.fields["accepted"]

    def clean_accepted(self) -> list[str]:
        """Approval checks this too, but a refusal there would lose the comment and the ticks."""
        accepted: list[str] = self.cleaned_data["accepted"]
        if "send_back" not in self.data:
            try:
                statutory.check_accepted(self.omissions, accepted)
            except Refusal as refusal:
                raise forms.ValidationError(list(sentences(refusal))) from None
        return accepted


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
        form = ApprovalForm(posted(request), version)
        if form.is_valid() and "send_back" in request.POST:
            done = _("The tariff is a draft again, and shows your comment.")
            return self._step(request, version, form, lambda: versions.send_back(version), done)
        if form.is_valid():
            seen = form.cleaned_data["seen"]
            accepted = form.cleaned_data.get("accepted", ())
            done = _("The tariff is approved, and its rates are frozen.")
            return self._step(
                request, version, form, lambda: versions.approve(version, user, timezone.now(), seen, accepted), done
            )
        is_editor = user.pk in versions.editors(version)
        return self._review_page(request, _("Review"), form, version, is_approval=True, is_editor=is_editor)
