"""Time-based codes (TOTP) as the second step of signing in to the admin."""

from base64 import b32encode
from collections.abc import Callable
from typing import Any

import django_otp
import segno
from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme, urlencode
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from common.messages import Message
from decisions.access.roles import staff_user, visible
from decisions.audit import events
from decisions.models import Event, User, Utility


def device_of(user: User) -> Any:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def is_required(user: User) -> bool:
    return visible(Utility.objects.filter(requires_code=True), user).exists()


@transaction.atomic
def remove(user: User) -> None:
    if device_of(user):
        events.log_about(user, Event.Kind.SECURITY, Message("Sign-in codes turned off for %(login)s.", login=user))
    TOTPDevice.objects.filter(user=user).delete()


def require_codes(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        user: Any = request.user
        guarded = request.path.startswith((reverse("admin:index"), reverse("portal:password")))
        exempt = request.path in (reverse("sign_in_code"), reverse("admin:logout"), reverse("admin:login"))
        if guarded and not exempt and user.is_staff and not user.is_verified():  # noqa: SIM102
            if device_of(user) or is_required(user):
                return redirect(f"{reverse('sign_in_code')}?{urlencode({'next': request.get_full_path()})}")
        return get_response(request)

    return middleware


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("Code from the app"),
        max_length=20,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}),
    )

    def __init__(self, request: HttpRequest, device: Any) -> None:
        super().__init__(request.POST if request.method == "POST" else None)
        self.device = device

    def clean_code(self) -> str:
        if not self.device.verify_is_allowed()[0]:
            raise forms.ValidationError(_("Too many wrong codes. Wait a while, and try again."))
        if not self.device.verify_token("".join(self.cleaned_data["code"].split())):
            events.log_about(self.device.user, Event.Kind.SIGN_IN, Message("Wrong sign-in code."))
            raise forms.ValidationError(_("The code is wrong, or has been used. Type the one that the app shows now."))
        return ""


@transaction.atomic
def sign_in_code(request: HttpRequest) -> HttpResponse:
    """Enrol an app, ask for its code, or turn codes off: whichever is this person's next step."""
    user = staff_user(request)
    device = TOTPDevice.objects.select_for_update().filter(user=user).order_by("-confirmed").first()
    device = device or TOTPDevice.objects.create(user=user, name="app", confirmed=False)
    if not device.confirmed:
        step = "enrol"
    elif request.user.is_verified():  # type: ignore[union-attr]
        step = "remove"
    else:
        step = "enter"
    form = CodeForm(request, device)
    required = is_required(user)
    if not (step == "remove" and required) and form.is_valid():
        _take_step(step, request, device)
        then = request.GET.get("next", "")
        is_ours = then.startswith("/") and url_has_allowed_host_and_scheme(then, None)
        return redirect(then if is_ours else "admin:index")
    context = {"form": form, "step": step, "required": required}
    if step == "enrol":
        context["picture"] = segno.make_qr(device.config_url).png_data_uri(scale=4)
        context["secret"] = b32encode(device.bin_key).decode()
    return render(request, "portal/sign_in_code.html", context)


def _take_step(step: str, request: HttpRequest, device: Any) -> None:
    if step == "remove":
        remove(device.user)
        messages.success(request, _("Sign-in codes are off."))
        return
    if step == "enrol":
        device.confirmed = True
        device.save()
        what = Message("Sign-in codes turned on for %(login)s.", login=device.user)
        events.log_about(device.user, Event.Kind.SECURITY, what)
        messages.success(request, _("Sign-in codes are on."))
    request.session.cycle_key()
    django_otp.login(request, device)
