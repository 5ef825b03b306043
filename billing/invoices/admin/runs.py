"""The admin pages of bill runs and of the contracts that they held."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from billing.accounts.admin.uploads import clerks_utilities
from billing.invoices import tasks
from billing.invoices.models import BillRun, InvoicePdf, RunItem
from billing.invoices.runs import bill_runs, dry_runs
from billing.metering.models import Finding
from common.period import month_end
from common.web import clock
from common.web.display import say, show_period
from common.web.fields import DAY_VALIDATORS
from common.web.forms import StyledForm
from common.web.pages import admin_url, badge, link, posted
from decisions.access.roles import holds, staff_user
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter
from decisions.models import Role, Utility

ROWS_SHOWN = 100


class RunForm(StyledForm):
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"))
    to_date = forms.DateField(label=_("Bill periods that end by"), validators=DAY_VALIDATORS)


@admin.register(BillRun)
class BillRunAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "utility", "to_date", "started_at", "starter", "status"]
    list_filter = [("utility", UtilityFilter)]
    list_select_related = ["utility", "started_by"]
    list_per_page = 25

    @admin.display(description=_("started by"))
    def starter(self, run: BillRun) -> str:
        return str(run.started_by or (_("Schedule") if run.is_scheduled else _("operator")))

    @admin.display(description=_("status"))
    def status(self, run: BillRun) -> str:
        progress = bill_runs.progress([run])
        if not progress.is_finished:
            return badge(_("in progress"), "busy")
        if run.is_dry:
            return badge(_("nothing issued; held: %(held)s") % {"held": progress.held}, "quiet")
        text = _("invoices: %(invoices)s, held: %(held)s") % {"invoices": progress.invoices, "held": progress.held}
        if progress.failed_pdfs:
            text += ", " + _("failed PDFs: %(count)s") % {"count": progress.failed_pdfs}
        return badge(text, "bad" if progress.held or progress.failed_pdfs else "good")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return holds(request, Role.CLERK)

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        today = clock.today()
        utilities = clerks_utilities(request)
        initial = {"to_date": month_end(today, -1), "utility": utilities[0] if len(utilities) == 1 else None}
        form = RunForm(posted(request), initial=initial | request.GET.dict())
        form.fields["utility"].queryset = utilities  # type: ignore[attr-defined]
        if form.is_valid():
            with transaction.atomic():
                run = bill_runs.create_run(
                    today=today, user=staff_user(request), is_dry="dry" in request.POST, **form.cleaned_data
                )
                tasks.queue(run)
            return redirect(admin_url(run))
        intro = _(
            "Every due invoice is issued with today's date, and cannot be changed afterwards. No day is billed twice."
        )
        return self.form_page(
            request, _("Start a bill run"), form, intro=intro, template="admin/invoices/start_run.html"
        )

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return require_safe(self._show)(request, self.find(request, object_id))

    def _show(self, request: HttpRequest, run: BillRun) -> HttpResponse:
        held = run.items.filter(status=RunItem.Status.HELD).select_related("contract__customer", "contract__point")
        failed_pdfs = InvoicePdf.objects.filter(invoice__run=run, sha256="").exclude(error="")
        findings = Finding.objects.filter(contract__customer__utility=run.utility_id, status=Finding.Status.OPEN)
        return self.page(
            request,
            "admin/invoices/run.html",
            str(run),
            run,
            run=run,
            starter=self.starter(run),
            progress=bill_runs.progress([run]),
            held=held[:ROWS_SHOWN],
            invoices=run.invoices.order_by("pk")[:ROWS_SHOWN],
            failed=failed_pdfs.select_related("invoice")[:ROWS_SHOWN],
            due=dry_runs.listed(run)[: ROWS_SHOWN * 5] if run.is_dry else (),
            findings=findings.count(),
            may_run=holds(request, Role.CLERK, run.utility_id),
        )


@admin.register(RunItem)
class HeldContractAdmin(ReadOnlyAdmin):
    list_display = ["held_contract", "period", "why", "bill_run"]
    list_display_links = None
    list_filter = [("run__utility", UtilityFilter)]
    list_select_related = ["run", "contract__customer", "contract__point"]
    search_fields = ["contract__point__code", "contract__customer__code", "contract__customer__name"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request) & RunItem.objects.still_held()

    @admin.display(description=_("contract"), ordering="contract__point__code")
    def held_contract(self, item: RunItem) -> str:
        return link(admin_url(item.contract), item.contract)

    @admin.display(description=_("period"), ordering="held_from")
    def period(self, item: Any) -> str:
        return show_period(item.held_from, item.held_to)

    @admin.display(description=_("Reason"))
    def why(self, item: RunItem) -> str:
        return " ".join(map(say, item.reasons))

    @admin.display(description=_("bill run"), ordering="run")
    def bill_run(self, item: RunItem) -> str:
        return link(admin_url(item.run), item.run)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> HttpResponse:
        return redirect(admin_url(self.find(request, object_id).run))
