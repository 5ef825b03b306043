"""The pages of an upload. Only the clerk who sent it sees them."""

from typing import Any

from django.contrib import admin
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from billing.accounts import tasks, uploads
from billing.accounts.models import Upload
from common.messages import Refusal
from common.tables.decoding import check_size
from common.web.display import say
from common.web.downloads import as_csv, attachment
from common.web.pages import add_refusal, admin_url
from decisions.access.roles import staff_user, visible
from decisions.admin.base import ScopedAdmin
from decisions.admin.uploads import UploadForm
from decisions.models import Role, Utility

PROBLEMS_SHOWN = 50


def clerks_utilities(request: HttpRequest) -> Any:
    return visible(Utility.objects.all(), staff_user(request), Role.CLERK)


def own_upload(request: HttpRequest, upload_id: int) -> Upload:
    return get_object_or_404(Upload, pk=upload_id, user=staff_user(request))


def import_page(
    model_admin: ScopedAdmin, request: HttpRequest, form: UploadForm, kind: str, **page: Any
) -> HttpResponse:
    """Show an import's form, and start checking the file once it is sent.

    The form's fields other than the file become the importer's options.
    """
    if form.is_valid():
        options = {
            name: each.pk if isinstance(each, models.Model) else each for name, each in form.cleaned_data.items()
        }
        file = options.pop("file")
        try:
            check_size(file.name, file.size, form.limit)
        except Refusal as refusal:
            add_refusal(form, refusal)
        else:
            options |= {"form_url": request.path, "list_url": admin_url(model_admin.model, "changelist")}
            upload = Upload.objects.create(
                user=staff_user(request), kind=kind, name=file.name, file=file, options=options
            )
            tasks.start(upload)
            return redirect("upload", upload.pk)
    return model_admin.form_page(request, form=form, **page)


def upload_page(request: HttpRequest, upload_id: int) -> HttpResponse:
    upload = own_upload(request, upload_id)
    if request.method == "POST" and "discard" in request.POST and not upload.is_busy:
        uploads.discard(upload)
        return redirect(upload.options["form_url"])
    if request.method == "POST":
        if Upload.objects.filter(pk=upload.pk, status=Upload.Status.READY).update(status=Upload.Status.STORING):
            tasks.start(upload)
        return redirect("upload", upload.pk)
    problems = upload.result.get("problems", [])
    if "errors" in request.GET:
        return attachment("bledy.csv", as_csv([_error_header(), *map(_error_row, problems)]))
    context = {"title": upload.name, "upload": upload, "problems": problems[:PROBLEMS_SHOWN], "count": len(problems)}
    return render(request, "admin/accounts/upload.html", admin.site.each_context(request) | context)


def _error_header() -> list[str]:
    return [_("Row"), _("Column"), _("Error")]


def _error_row(problem: dict[str, Any]) -> list[str]:
    values = problem["values"]
    if "column" in values and "cause" in values:
        return [values["row"], values["column"], say(values["cause"])]
    return ["", "", say(problem)]
