"""The admin pages on which a meter is described or exchanged."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import DeliveryPoint
from billing.metering import meters, rounds
from billing.metering.models import Meter, Reading
from billing.metering.readers.registers import LARGEST_STATE
from billing.metering.registers import MAX_KW
from common.messages import Refusal
from common.period import LATEST_DATE
from common.web import clock
from common.web.display import say
from common.web.fields import TypedDecimalField
from common.web.forms import StyledForm, reason_field, style
from common.web.pages import add_refusal, admin_url, posted
from decisions.access.roles import staff_user, visible
from decisions.admin.base import ScopedAdmin, UtilityFilter
from decisions.audit.forms import RecordForm
from decisions.history.context import recorded_as
from decisions.models import Role
from tariffs.rating.vocabulary import Zone


def state_field(label: str, required: bool = True) -> forms.Field:
    return style(
        TypedDecimalField(
            label=capfirst(label), required=required, min_value=0, max_value=LARGEST_STATE, decimal_places=8
        )
    )


class MeterForm(RecordForm):
    def clean(self) -> dict[str, Any]:
        point = self.cleaned_data.get("point")
        if point and not self.instance.pk and point.meters.filter(installed_date=None).exists():
            raise forms.ValidationError(_("The point already has a meter. Use “Exchange the meter” on its page."))
        return self.cleaned_data


@admin.register(Meter)
class MeterAdmin(ScopedAdmin):
    form = MeterForm
    list_display = ["number", "point", "digits", "multiplier", "installed_date"]
    list_filter = [("point__utility", UtilityFilter)]
    search_fields = ["number", "point__code"]
    autocomplete_fields = ["point"]
    fields = ["point", "number", "digits", "multiplier"]
    fixed_fields = ["point"]

    def delete_model(self, request: HttpRequest, obj: Meter) -> None:
        if obj.installed_date:
            for reading in obj.point.readings.filter(date=obj.installed_date, is_initial=True):
                reading.delete()
        super().delete_model(request, obj)

    def response_post_save_add(self, request: HttpRequest, obj: Meter) -> HttpResponse:
        return redirect(admin_url(obj.point))


class ExchangeForm(StyledForm):
    METER_FIELDS = ("installed_date", "number", "digits", "multiplier")

    def __init__(self, data: Any, point: DeliveryPoint) -> None:
        super().__init__(data)
        for name in self.METER_FIELDS:
            field: Any = Meter._meta.get_field(name)
            self.fields[name] = style(field.formfield(validators=field.validators))
        self.fields["installed_date"].required = True
        contract = point.contracts.order_by("start_date").last()
        every = rounds.slots([contract], LATEST_DATE) if contract else []
        self.slots = [slot for slot in every if slot.register != MAX_KW]
        for slot in self.slots:
            name = say(slot.label)
            self.fields[f"old|{slot.register}"] = state_field(f"{name}: {_('the old meter')}", required=False)
            self.fields[f"old|{slot.register}"].help_text = _(
                "Its last state. Empty: it could not be read, and will need an estimate."
            )
            self.fields[f"new|{slot.register}"] = state_field(
                f"{name}: {_('the new meter')}", required=slot.previous is not None or slot.register in list(Zone)
            )
        self.fields["reason"] = reason_field()

    def clean_installed_date(self) -> Any:
        if self.cleaned_data["installed_date"] > clock.today():
            raise forms.ValidationError(_("This cannot be in the future."))
        return self.cleaned_data["installed_date"]


def exchange_page(request: HttpRequest, point_id: int) -> HttpResponse:
    point = get_object_or_404(visible(DeliveryPoint.objects.all(), staff_user(request), Role.CLERK), pk=point_id)
    form = ExchangeForm(posted(request), point)
    if form.is_valid():
        given = form.cleaned_data
        states = [(slot.register, given[f"old|{slot.register}"], given[f"new|{slot.register}"]) for slot in form.slots]
        try:
            with recorded_as(reason=given["reason"]):
                meter = Meter(point=point, **{name: given[name] for name in form.METER_FIELDS})
                meters.exchange(meter, states, Reading.Kind.PHYSICAL)
        except Refusal as refusal:
            add_refusal(form, refusal)
        else:
            messages.success(request, _("The exchange is recorded."))
            return redirect(admin_url(point))
    context = {"title": _("Exchange the meter"), "form": form, "back": admin_url(point), "intro": point.code}
    return render(request, "admin/action_form.html", admin.site.each_context(request) | context)
