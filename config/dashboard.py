"""The admin's first page."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _

from billing.invoices.models import BillRun, Invoice, RunItem
from billing.invoices.runs import progress
from decisions.access import staff_user, visible
from decisions.models import Role, Utility
from tariffs.models import Tariff


def context(request: HttpRequest, page: dict[str, Any]) -> dict[str, Any]:
    user = staff_user(request)
    return page | {
        "title": _("Overview"),
        "is_clerk": user.holds(Role.CLERK),
        "has_utility": visible(Utility.objects.all(), user).exists() or not user.is_superuser,
        "held_count": visible(RunItem.objects.still_held(), user).count(),
        "invoice_count": visible(Invoice.objects.all(), user).count(),
        "drafts": visible(Tariff.objects.filter(status=Tariff.Status.DRAFT), user).select_related("decision__utility"),
        "runs": [(run, progress([run])) for run in visible(BillRun.objects.select_related("utility"), user)[:6]],
    }
