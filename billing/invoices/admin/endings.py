"""The end of a contract, on one reading: the final bill, and the next customer's start."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from billing.accounts.admin.customers import CustomerCodeField
from billing.accounts.contracts import end, hand_over
from billing.accounts.models import Contract, Customer
from billing.invoices import tasks
from billing.invoices.runs import bill_runs
from billing.metering import rounds
from billing.metering.admin.meters import state_field
from billing.metering.meters import store_state
from billing.metering.models import Reading
from common.messages import Refusal
from common.period import DAY, LATEST_DATE
from common.web import clock
from common.web.display import say
from common.web.fields import DAY_VALIDATORS, TypedDecimalField
from common.web.forms import StyledForm, reason_field
from common.web.locks import locked
from common.web.pages import add_refusal, admin_url, posted
from decisions.access.roles import staff_user, visible
from decisions.history.context import recorded_as
from decisions.models import Role


class EndingForm(StyledForm):
    day = forms.DateField(label=_("Last day"), validators=DAY_VALIDATORS)
    changes_seller = Contract._meta.get_field("changes_seller").formfield()
    successor = CustomerCodeField(required=False)
    annual_kwh = TypedDecimalField(
        label=_("The next customer's yearly use (kWh)"),
        required=False,
        min_value=0,
        max_digits=12,
        decimal_places=0,
        help_text=_("If they declare one. Their first forecast needs it."),
    )

    def __init__(self, data: Any, contract: Contract) -> None:
        super().__init__(data, initial={"day": contract.end_date, "changes_seller": contract.changes_seller})
        field: Any = self.fields["successor"]
        field.utility_id = contract.customer.utility_id
        field.label = _("The next customer's number, if there is one")
        self.slots = rounds.slots([contract], LATEST_DATE)
        for slot in self.slots:
            self.fields[slot.key] = state_field(say(slot.label), required=False)
            self.fields[slot.key].help_text = _("The state at the end of that day, unless it is already stored.")
        self.fields["reason"] = reason_field()


@transaction.atomic
def _end(contract: Contract, form: EndingForm) -> list[Any]:
    given = form.cleaned_data
    today = clock.today()
    locked(Customer, contract.customer_id)
    contract = locked(Contract, contract.pk)
    if given["day"] not in contract.period or given["day"] > today:
        raise Refusal("The last day must lie within the contract, and not in the future.")
    if given["changes_seller"] and given["successor"]:
        raise Refusal("A customer who changes seller stays at the point, so there is no next customer.")
    for slot in form.slots:
        if given[slot.key] is None:
            continue
        slot.meters.check_state(given["day"], False, slot.register, given[slot.key])
        store_state(contract.point, given["day"], slot.register, given[slot.key], Reading.Kind.PHYSICAL)
    if given["successor"]:
        hand_over(contract, given["day"] + DAY, given["successor"], annual_kwh=given["annual_kwh"])
    else:
        end(contract, given["day"], changes_seller=given["changes_seller"])
    return bill_runs.bill_now(contract, given["day"], today)


def ending_page(request: HttpRequest, contract_id: int) -> HttpResponse:
    contract = get_object_or_404(visible(Contract.objects.all(), staff_user(request), Role.CLERK), pk=contract_id)
    form = EndingForm(posted(request), contract)
    if form.is_valid():
        try:
            with recorded_as(reason=form.cleaned_data["reason"]):
                issued = _end(contract, form)
        except Refusal as refusal:
            add_refusal(form, refusal)
        else:
            tasks.follow_up(contract.customer.utility_id)
            messages.success(request, _("The contract has ended."))
            return redirect(admin_url(issued[-1] if issued else contract))
    intro = _(
        "%(contract)s. The final invoice is issued at once. The next customer starts on the same reading and terms."
    )
    context = {
        "title": _("End the contract"),
        "form": form,
        "back": admin_url(contract),
        "intro": intro % {"contract": contract},
    }
    return render(request, "admin/action_form.html", admin.site.each_context(request) | context)
