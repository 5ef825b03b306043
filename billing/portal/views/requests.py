"""The portal's list of requests, and the form for a new one."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from billing.desk import answers
from billing.desk.models import Request
from billing.portal import own
from billing.portal.request_forms import FORMS
from common.messages import Refusal
from common.web import clock
from common.web.pages import add_refusal, posted

REQUESTS_A_PAGE = 20


@own.page()
def listing(request: HttpRequest) -> HttpResponse:
    sent = Request.objects.filter(customer__logins=request.user.pk).select_related(
        "contract__point", "invoice", "bonus", "late_bonus"
    )
    page = Paginator(sent.order_by("-pk"), REQUESTS_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "portal/requests.html", {"page": page, "kinds": Request.Kind.choices})


@own.page("POST")
def new(request: HttpRequest, kind: str, contract_id: int | None = None) -> HttpResponse:
    if kind not in FORMS:
        raise Http404
    context = own.chosen_contract(request, contract_id)
    context["kind"] = Request.Kind(kind)
    if contract := context["contract"]:
        initial = {name: request.GET[name] for name in ("group", "power_kw", "invoice") if name in request.GET}
        form = FORMS[kind](posted(request), initial, contract, clock.today())
        context["form"] = form
        if form.is_bound and form.is_repeated():
            return redirect("portal:requests")
        try:
            if not form.obstacle and form.is_valid():
                answers.receive(form.request)
                messages.success(request, _("We have your request. The answer will appear here."))
                return redirect("portal:requests")
        except Refusal as refusal:
            add_refusal(form, refusal)
    return render(request, "portal/new_request.html", context)
