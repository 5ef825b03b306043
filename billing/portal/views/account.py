"""The portal's account pages: contact details, and a download of all the customer's data."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from billing.accounts.models import Customer
from billing.portal import archive, own
from common.messages import Message
from common.web.downloads import attachment
from common.web.pages import posted
from decisions.access.throttle import limited
from decisions.audit import events
from decisions.history.context import Source, recorded_as


class ContactForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Customer
        fields = ["email", "phone", "postal_address", "email_invoices"]
        labels = {"email_invoices": _("I agree to get invoices by e-mail instead of on paper")}
        help_texts = {"email": _("For invoices and messages. Your login stays as it is.")}

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("email_invoices") and self.cleaned_data.get("email") == "":
            self.add_error("email", _("A value is required."))
        return self.cleaned_data


@own.page()
def account(request: HttpRequest) -> HttpResponse:
    return render(request, "portal/account.html", {"customers": own.customers(request).prefetch_related("logins")})


@own.page("POST")
@transaction.atomic
def contact(request: HttpRequest, customer_id: int) -> HttpResponse:
    customer = get_object_or_404(own.customers(request).select_for_update(no_key=True, of=["self"]), pk=customer_id)
    form = ContactForm(posted(request), instance=customer)
    if form.is_valid():
        if form.has_changed():
            with recorded_as(reason="Portal"):
                form.save()
        messages.success(request, _("Your details have been saved."))
        return redirect("portal:account")
    return render(request, "portal/contact.html", {"form": form, "customer": customer, "utility": customer.utility})


@own.page()
@limited("archive", 5, methods=["GET", "HEAD"])
def all_data(request: HttpRequest) -> HttpResponse:
    user: Any = request.user
    with recorded_as(user_id=user.pk, source=Source.FORM):
        events.log_export(Message("a customer's own data"), *{each.utility_id for each in user.customers.all()})
    return attachment("moje-dane.zip", archive.zipped(archive.files_of(user)))
