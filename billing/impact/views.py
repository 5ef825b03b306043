"""The address at which the impact panel is refreshed and recalculated."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from billing.impact import tasks
from billing.impact.templatetags.impact import may_calculate
from common.web.pages import admin_url
from decisions.access.roles import staff_user, visible
from tariffs.models import Tariff


def impact(request: HttpRequest, tariff_id: int) -> HttpResponse:
    """Return the panel alone on GET, for the page that waits for it. Calculate the impact anew on POST."""
    version = get_object_or_404(visible(Tariff.objects.all(), staff_user(request)), pk=tariff_id)
    if request.method != "POST":
        return render(request, "admin/impact/alone.html", {"version": version})
    if not may_calculate(request, version):
        raise PermissionDenied
    tasks.start(version)
    back = request.headers.get("Referer", "")
    if not url_has_allowed_host_and_scheme(back, {request.get_host()}):
        back = admin_url(version)
    return redirect(f"{back}#impact")
