from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from decisions.admin.base import ScopedAdmin, UtilityFilter
from decisions.display import show_period
from decisions.models import Decision, Role, Utility


@admin.register(Utility)
class UtilityAdmin(ScopedAdmin):
    writer_role = Role.ADMINISTRATOR
    list_display = ["name", "slug", "nip", "invoice_prefix", "is_sample"]
    search_fields = ["name", "slug", "nip"]
    fixed_fields = ["slug", "is_sample"]
    fieldsets = [
        (None, {"fields": ["name", "slug", "address", "nip", "concession", "contact", "logo", "is_sample"]}),
        (
            _("Invoices"),
            {
                "fields": [
                    "bank_account",
                    "payment_days",
                    "invoice_prefix",
                    "numbers_restart_yearly",
                    "first_invoice_number",
                ]
            },
        ),
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return getattr(request.user, "is_superuser", False)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Decision)
class DecisionAdmin(ScopedAdmin):
    list_display = ["case_number", "utility", "issuer", "decision_date", "validity"]
    list_filter = [("utility", UtilityFilter), "issuer"]
    search_fields = ["case_number"]
    fixed_fields = ["utility"]
    fieldsets = [
        (None, {"fields": ["utility", "issuer", "case_number", "document", "note"]}),
        (
            _("Dates"),
            {
                "fields": [
                    "decision_date",
                    "delivery_date",
                    "publication_date",
                    "introduction_date",
                    "expiry_date",
                    "dates_assumed",
                ]
            },
        ),
    ]

    @admin.display(description=_("validity"), ordering="introduction_date")
    def validity(self, decision: Decision) -> str:
        return show_period(decision.introduction_date, decision.expiry_date)
