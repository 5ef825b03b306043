"""Whose name and logo a page carries."""

import mimetypes
from typing import Any

from django.db import Error
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.functional import SimpleLazyObject
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from decisions.models import Utility


def brand(request: HttpRequest) -> dict[str, Any]:
    """Give templates the `brand` for pages that name no utility: the visitor's, or the installation's only real one."""

    def find() -> Utility | None:
        try:
            user_id = getattr(getattr(request, "user", None), "pk", None)
            own = Utility.objects.filter(customers__logins=user_id).first() if user_id else None
            if own:
                return own
            real = Utility.objects.filter(is_sample=False)[:2]
            return real[0] if len(real) == 1 else None
        except Error:  # An error page must show without the database.
            return None

    return {"brand": SimpleLazyObject(find)}


@require_safe
@cache_control(public=True, max_age=3600)
def logo(request: HttpRequest, slug: str) -> HttpResponse:
    file = get_object_or_404(Utility.objects.exclude(logo=""), slug=slug).logo
    try:
        with file.open("rb"):
            return HttpResponse(file.read(), content_type=mimetypes.guess_type(str(file))[0])
    except OSError:
        raise Http404 from None
