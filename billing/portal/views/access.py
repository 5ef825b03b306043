"""Signing in and up, and a forgotten password. None of it tells whether an address is known."""

from typing import Any

from axes.utils import reset
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.forms import AuthenticationForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from billing.accounts.models import Customer, CustomerInvitation, CustomerLogin
from billing.invoices.documents import sign_up_codes
from billing.portal import tasks
from common.messages import Message
from common.web.locks import locked
from common.web.pages import posted
from decisions.access import invitations, throttle
from decisions.audit import events
from decisions.history.context import recorded_as
from decisions.models import Event, User

MAILS_TO_AN_ADDRESS = 2  # In five minutes.


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The e-mail address or the password is wrong."),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].widget.attrs["inputmode"] = "email"


class EmailForm(forms.Form):
    email = forms.EmailField(
        label=_("e-mail address"), max_length=254, widget=forms.EmailInput({"autocomplete": "email"})
    )

    def clean_email(self) -> str:
        return str(self.cleaned_data["email"]).lower()


class SignUpForm(EmailForm):
    field_order = ["code"]

    code = forms.CharField(
        label=_("Code from the invoice"),
        max_length=60,
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "characters"}),
        help_text=_("It is at the foot of a recent invoice, as 123-ABCD-EFGH-JKLM."),
    )

    def clean_code(self) -> Any:
        invoice = sign_up_codes.invoice_of(self.cleaned_data["code"], timezone.now())
        if not invoice:
            raise forms.ValidationError(_("This code is wrong, has been used, or is more than 90 days old."))
        return invoice


class PasswordChange(auth.PasswordChangeView):
    template_name = "portal/password.html"
    success_url = reverse_lazy("portal:account")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("Your password has been changed."))
        return super().form_valid(form)


class NewPassword(auth.PasswordResetConfirmView):
    template_name = "portal/new_password.html"
    success_url = reverse_lazy("portal:login")

    def form_valid(self, form: Any) -> HttpResponse:
        what = Message("The password was reset through a mailed link.")
        events.log_about(form.user, Event.Kind.SECURITY, what, history_user_id=form.user.pk)
        reset(username=form.user.email)
        messages.success(self.request, _("Your password has been changed."))
        return super().form_valid(form)


sign_in = throttle.limited("sign-in", 60)(
    auth.LoginView.as_view(template_name="portal/login.html", form_class=SignInForm)
)


@never_cache
@throttle.limited("reset", 10)
def forgotten(request: HttpRequest) -> HttpResponse:
    form = EmailForm(posted(request))
    if form.is_valid():
        email = form.cleaned_data["email"]
        if throttle.allows("mail", email, MAILS_TO_AN_ADDRESS):
            # Queued for an unknown address too, so that the time taken tells nothing.
            user_id = User.objects.filter(email=email).values_list("pk", flat=True).first() or 0
            transaction.on_commit(lambda: tasks.mail_reset_link.delay(user_id), robust=True)
        messages.success(
            request, _("If this address has a login, a link has been made for it. It works once, for two hours.")
        )
        return redirect("portal:login")
    return render(request, "portal/forgotten.html", {"form": form, "has_mail": settings.MAIL_IS_SET_UP})


@never_cache
@throttle.limited("sign-up", 10)
@transaction.atomic
def sign_up(request: HttpRequest) -> HttpResponse:
    """Open a login with the code from an invoice. For someone who is signed in, add the customer to their login."""
    form = SignUpForm(posted(request))
    user = request.user
    if user.is_authenticated:
        del form.fields["email"]
    if not form.is_valid():
        return render(request, "portal/sign_up.html", {"form": form})
    invoice = form.cleaned_data["code"]
    customer = locked(Customer, invoice.customer_id)
    with recorded_as(reason=f"Kod z faktury {invoice.number}"):
        if user.is_authenticated:
            if not CustomerLogin.changed_since(customer.pk, invoice.issued_at):
                CustomerLogin.objects.create(customer=customer, user=user)
            return redirect("portal:home")
        invitation = CustomerInvitation(
            customer=customer, email=form.cleaned_data["email"], code_printed_at=invoice.issued_at
        )
        link = invitations.issue([invitation], timezone.now())
    if not settings.MAIL_IS_SET_UP:  # The address cannot be proven, so the code alone must do.
        return redirect(link.url.removeprefix(settings.SITE_URL))
    if throttle.allows("mail", link.email, MAILS_TO_AN_ADDRESS):
        transaction.on_commit(lambda: invitations.mail(link))
    messages.success(request, _("We have sent a link to that address. Open it to set your password."))
    return redirect("portal:login")
