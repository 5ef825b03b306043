"""The admin page that shows and exports reports."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from billing.invoices import reports
from common.period import Period
from common.web import clock
from common.web.display import show
from common.web.downloads import as_xlsx, attachment
from common.web.fields import DAY_VALIDATORS, check_order
from common.web.forms import StyledForm
from decisions.access.roles import staff_user, visible
from decisions.audit import events
from decisions.models import Utility

ROWS_SHOWN = 500
KINDS = {
    "vat": (_("VAT sales register"), reports.vat_register),
    "revenue": (_("Energy and revenue"), reports.revenue),
    "debts": (_("Debts by days overdue"), reports.debts),
}


class ReportForm(StyledForm):
    kind = forms.ChoiceField(label=_("Report"), choices=[(key, title) for key, (title, _make) in KINDS.items()])
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"), empty_label=None)
    first = forms.DateField(label=_("Issued from"), validators=DAY_VALIDATORS)
    last = forms.DateField(label=_("To"), validators=DAY_VALIDATORS)

    def clean(self) -> dict[str, Any]:
        check_order(self.cleaned_data.get("first"), self.cleaned_data.get("last"), "last")
        return self.cleaned_data


@require_safe
def report_page(request: HttpRequest) -> HttpResponse:
    today: date = clock.today()
    form = ReportForm(request.GET or None, initial={"first": today.replace(day=1), "last": today})
    form.fields["utility"].queryset = visible(Utility.objects.all(), staff_user(request))  # type: ignore[attr-defined]
    context: dict[str, Any] = {"title": _("Reports"), "form": form}
    if form.is_valid():
        chosen = form.cleaned_data
        title, make = KINDS[chosen["kind"]]
        report = make(chosen["utility"], Period(chosen["first"], chosen["last"]))
        if "export" in request.GET:
            name = f"{chosen['kind']}-{chosen['utility'].slug}-{chosen['last']}.xlsx"
            events.log_export(name, chosen["utility"].pk)
            return attachment(
                name, as_xlsx(chosen["kind"], [report.header, *report.rows, report.total], [20] * len(report.header))
            )
        largest = max([Decimal(1), *map(abs, report.bars.values())])
        context |= {
            "name": title,
            "report": report,
            "rows": [[show(cell) if cell != 0 else "" for cell in row] for row in report.rows[:ROWS_SHOWN]],
            "total": list(map(show, report.total)),
            "bars": [(label, amount, int(abs(amount) * 100 / largest)) for label, amount in report.bars.items()],
        }
    return render(request, "admin/invoices/report.html", admin.site.each_context(request) | context)
