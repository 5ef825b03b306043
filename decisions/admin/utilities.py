"""The admin's pages for a utility's details and settings."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from decisions.admin.base import ScopedAdmin
from decisions.models import Role, Utility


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
        (_("Schedule"), {"fields": ["billing_day", "reminder_days"]}),
        (_("Security"), {"fields": ["requires_code"]}),
    ]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return getattr(request.user, "is_superuser", False)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
