"""The admin's list of imported files."""

from django.contrib import admin

from billing.accounts.models import ImportedFile
from decisions.admin.base import ReadOnlyAdmin, UtilityFilter


@admin.register(ImportedFile)
class ImportedFileAdmin(ReadOnlyAdmin):
    list_display = ["name", "utility", "imported_at", "imported_by"]
    list_filter = [("utility", UtilityFilter)]
    search_fields = ["name"]
    fields = ["name", "utility", "imported_at", "imported_by", "file", "sha256"]
