"""Approved tariffs, past ones too, as pages, JSON and PDFs that need no login."""

import hashlib
from itertools import groupby
from typing import Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import path, reverse
from django.utils import translation
from django.views.decorators.http import require_safe
from django.views.decorators.vary import vary_on_headers

from common.web import clock
from common.web.downloads import attachment
from tariffs import storage
from tariffs.catalogue import Catalogue
from tariffs.models import Tariff
from tariffs.publishing import presentation
from tariffs.rating.vocabulary import National

_DECISION_KEYS = ("issuer", "case_number", "kind", "decision_date", "publication_date", "introduction_date")


def published() -> QuerySet[Tariff]:
    statuses = (Tariff.Status.APPROVED, Tariff.Status.SUPERSEDED)
    return Tariff.objects.filter(status__in=statuses).select_related("decision__utility")


def _wants_json(request: HttpRequest) -> bool:
    asked = request.get_preferred_type(["text/html", "application/json"])
    return request.GET.get("format") == "json" or asked == "application/json"


def _summary(version: Tariff) -> dict[str, Any]:
    utility = version.decision.utility
    address = [version.decision.utility.slug, version.pk]
    return {
        "id": version.pk,
        "utility": {name: getattr(utility, name) for name in ("slug", "name", "address", "nip", "is_sample")},
        "name": version.name,
        "version": version.version,
        "state": version.state(clock.today()),
        "from": version.first_date,
        "to": version.last_date,
        "decision": {name: getattr(version.decision, name) for name in _DECISION_KEYS},
        **{name: reverse(f"tariffs:{name}", args=address) for name in ("page", "json", "pdf")},
    }


def _json(data: object) -> JsonResponse:
    return JsonResponse(data, safe=False, headers={"Access-Control-Allow-Origin": "*"})


@require_safe
@vary_on_headers("Accept")
def listing(request: HttpRequest, slug: str | None = None, as_json: bool = False) -> HttpResponse:
    versions = published().order_by("decision__utility__slug", "-valid_from", "-pk")
    if slug:
        versions = versions.filter(decision__utility__slug=slug)
        if not versions:
            raise Http404
    if as_json or _wants_json(request):
        return _json([_summary(version) for version in versions])
    today = clock.today()
    utilities = [
        (utility, [(version, version.state(today)) for version in own])
        for utility, own in groupby(versions, lambda version: version.decision.utility)
    ]
    # Gross prices hold only while VAT is what it was.
    vat = {None, *(rate.value for rate in Catalogue().national if rate.kind is National.VAT and today in rate.validity)}
    in_force = {each.decision.utility for each in versions if each.is_in_force(today) and each.vat_included in vat}
    only = utilities[0][0] if len(utilities) == 1 else None
    return render(request, "tariffs/list.html", {"utilities": utilities, "in_force": in_force, "utility": only})


@require_safe
@vary_on_headers("Accept")
def one(request: HttpRequest, slug: str, pk: int, shape: str = "page") -> HttpResponse:
    version = get_object_or_404(storage.with_parts(published()), decision__utility__slug=slug, pk=pk)
    if shape == "pdf":
        return pdf_response(version)
    content = storage.read(version)
    if shape == "json" or _wants_json(request):
        return _json(_summary(version) | {"tariff": content.model_dump(mode="json", exclude={"note"})})
    context = presentation.document(version, content) | {
        "state": version.state(clock.today()),
        "utility": version.decision.utility,
    }
    return render(request, "tariffs/page.html", context)


def pdf_response(version: Tariff) -> HttpResponse:
    """Return the version's PDF. It is made once for each wording, because anyone may ask and it takes seconds."""
    with translation.override("pl"):
        html = render_to_string("tariffs/print.html", presentation.document(version, storage.read(version)))
    name = f"published/{hashlib.sha256(html.encode()).hexdigest()}.pdf"
    content = b""
    if default_storage.exists(name):
        with default_storage.open(name) as file:
            content = file.read()
    if not content.rstrip().endswith(b"%%EOF"):  # Also if another request is still writing it, or died doing so.
        from common.web.pdf import to_pdf

        content = to_pdf(html, "report.css")
        default_storage.delete(name)
        default_storage.save(name, ContentFile(content))
    return attachment(f"taryfa-{version.decision.utility.slug}-{version.valid_from}.pdf", content)


app_name = "tariffs"
urlpatterns = [
    path("", listing, name="list"),
    path("index.json", listing, {"as_json": True}, name="list_json"),
    path("<slug:slug>/", listing, name="utility"),
    path("<slug:slug>/<int:pk>/", one, name="page"),
    path("<slug:slug>/<int:pk>.json", one, {"shape": "json"}, name="json"),
    path("<slug:slug>/<int:pk>.pdf", one, {"shape": "pdf"}, name="pdf"),
]
