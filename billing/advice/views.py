"""The staff's page of advice on a contract, and the public calculator."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from billing.accounts.models import Contract
from billing.advice.calculator import yearly_costs
from billing.advice.comparison import advise
from common.web import clock
from common.web.fields import TypedDecimalField
from decisions.access.roles import staff_user, visible
from decisions.access.throttle import limited
from decisions.models import Utility
from tariffs.publishing.public import published
from tariffs.rating.terms import Terms


class ShareForm(forms.Form):
    cheap = forms.IntegerField(
        label=_("Share of the cheapest zone, percent"),
        min_value=0,
        max_value=100,
        required=False,
        help_text=_("Empty: the same use in every hour of the day and night."),
    )


class CalculatorForm(ShareForm):
    field_order = ["kwh", "who", "power_kw", "phases"]

    kwh = TypedDecimalField(label=_("Yearly use (kWh)"), min_value=0, max_value=10**9, decimal_places=0)
    who = forms.ChoiceField(
        label=_("Customer"), required=False, choices=[("home", _("household")), ("business", _("business"))]
    )
    power_kw = TypedDecimalField(
        label=_("contracted power (kW)"),
        min_value=Decimal("0.1"),
        max_value=10**6,
        decimal_places=3,
        required=False,
        help_text=_("A business needs it."),
    )
    phases = forms.TypedChoiceField(
        label=_("phases"), required=False, coerce=int, empty_value=None, choices=[(1, "1"), (3, "3")]
    )

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("who") == "business" and not self.data.get("power_kw"):
            self.add_error("power_kw", _("A value is required."))
        return self.cleaned_data


def advice_context(request: HttpRequest, contract: Contract) -> dict[str, Any]:
    form = ShareForm(request.GET)
    cheap = form.cleaned_data["cheap"] if form.is_valid() else None
    return {"contract": contract, "share_form": form, "cheap": cheap, "advice": advise(contract, clock.today(), cheap)}


@require_safe
def staff_page(request: HttpRequest, contract_id: int) -> HttpResponse:
    contract = get_object_or_404(visible(Contract.objects.all(), staff_user(request)), pk=contract_id)
    context = admin.site.each_context(request) | advice_context(request, contract) | {"title": _("Advice")}
    return render(request, "admin/accounts/advice.html", context)


@require_safe
@limited("calculator", 30, methods=["GET", "HEAD"])
def calculator(request: HttpRequest, slug: str) -> HttpResponse:
    utility = get_object_or_404(Utility, slug=slug, pk__in=published().values("decision__utility"))
    form = CalculatorForm(request.GET or None)
    context: dict[str, Any] = {"form": form, "utility": utility}
    if form.is_valid():
        given = form.cleaned_data
        facts = Terms(
            group="",
            annual_kwh=given["kwh"],
            household=given["who"] != "business",
            power_kw=given["power_kw"],
            phases=given["phases"] or 1,
        )
        options = yearly_costs(utility.pk, clock.today(), facts, given["cheap"])
        context["options"] = [each for each in options if each.cost is not None]
    return render(request, "tariffs/calculator.html", context)
