"""The admin page of the changes of use that customers have reported."""

from django.contrib import admin

from billing.accounts.models import ReportedChange
from decisions.admin.base import ScopedAdmin, UtilityFilter


@admin.register(ReportedChange)
class ReportedChangeAdmin(ScopedAdmin):
    list_display = ["contract", "valid_from", "percent", "annual_kwh"]
    list_filter = [("contract__customer__utility", UtilityFilter)]
    list_select_related = ["contract__point", "contract__customer"]
    ordering = ["-pk"]
    search_fields = ["contract__point__code", "contract__customer__name"]
    autocomplete_fields = ["contract"]
    fields = ["contract", "valid_from", "percent", "annual_kwh"]
    fixed_fields = ["contract"]
