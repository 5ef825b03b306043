"""The warning that the admin gives when an opening balance changes invoiced days."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.http import HttpRequest

from billing.accounts.contracts import about_invoiced_days
from billing.accounts.models import OpeningBalance
from common.web.display import say
from decisions.admin.base import ScopedAdmin


class BalanceWarningAdmin(ScopedAdmin):
    """Warns when an opening balance that is saved or deleted reaches invoiced days."""

    def save_model(self, request: HttpRequest, obj: OpeningBalance, form: Any, change: bool) -> None:
        first_day = min(obj.date, form.initial["date"]) if change else obj.date
        if form.changes_the_record:
            _warn_if_invoiced(request, obj, first_day)
        super().save_model(request, obj, form, change)

    def delete_model(self, request: HttpRequest, obj: OpeningBalance) -> None:
        _warn_if_invoiced(request, obj, obj.date)
        super().delete_model(request, obj)


def _warn_if_invoiced(request: HttpRequest, balance: OpeningBalance, first_day: date) -> None:
    if warning := about_invoiced_days(balance.contract, first_day):
        messages.warning(request, say(warning))
