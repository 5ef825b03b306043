from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from billing.accounts.imports import Outcome
from billing.accounts.models import ImportedFile
from decisions.access import staff_user, visible
from decisions.admin.base import ReadOnlyAdmin, ScopedAdmin, UtilityFilter, add_refusal, admin_url
from decisions.admin.uploads import UploadForm
from decisions.core.messages import Refusal
from decisions.display import say
from decisions.models import Role, Utility

MOST_WARNINGS = 10


def clerks_utilities(request: HttpRequest) -> Any:
    return visible(Utility.objects.all(), staff_user(request), Role.CLERK)


def import_page(
    model_admin: ScopedAdmin, request: HttpRequest, form: UploadForm, run: Callable[[str, bytes], Outcome], **page: Any
) -> HttpResponse:
    if form.is_valid():
        try:
            outcome = run(*form.name_and_content())
        except Refusal as refusal:
            form.add_error(None, _("Nothing was imported."))
            add_refusal(form, refusal)
        else:
            messages.success(request, say(outcome.summary))
            for warning in outcome.warnings[:MOST_WARNINGS]:
                messages.warning(request, say(warning))
            return redirect(admin_url(model_admin.model, "changelist"))
    return model_admin.form_page(request, form=form, **page)


@admin.register(ImportedFile)
class ImportedFileAdmin(ReadOnlyAdmin):
    list_display = ["name", "utility", "imported_at", "imported_by"]
    list_filter = [("utility", UtilityFilter)]
    search_fields = ["name"]
    fields = ["name", "utility", "imported_at", "imported_by", "file", "sha256"]
