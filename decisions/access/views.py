"""The page that accepts an invitation, and the view that serves stored files."""

from typing import Any

from django import forms
from django.apps import apps
from django.contrib.auth import authenticate, login
from django.contrib.auth.forms import SetPasswordForm
from django.core.files.storage import default_storage
from django.db import models, transaction
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from decisions.access import invitations
from decisions.access.roles import staff_user, visible
from decisions.audit import events
from decisions.history.records import Owned
from decisions.models import Invitation, User


class CurrentPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("Your present password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
        help_text=_("This address already has a login. Confirm that it is yours."),
    )

    def __init__(self, request: HttpRequest, user: User, data: Any) -> None:
        super().__init__(data)
        self.request = request
        self.user = user

    def clean_password(self) -> str:
        if not authenticate(self.request, username=self.user.email, password=self.cleaned_data["password"]):
            raise forms.ValidationError(_("The password is wrong."))
        return ""


@never_cache
@transaction.atomic
def accept_invitation(request: HttpRequest, token: str, model: type[Invitation], then: str) -> HttpResponse:
    now = timezone.now()
    found = invitations.open_invitations(model, token, now)
    user = None
    if found:
        email = found[0].email
        user = User.objects.filter(email=email).first() or User(email=email)
    if not (user and user.is_active):
        return render(request, "portal/invitation_gone.html", status=404)
    sets_password = user.pk is None or all(invitation.may_reset_password(user) for invitation in found)
    data = request.POST if request.method == "POST" else None
    form = SetPasswordForm(user, data) if sets_password else CurrentPasswordForm(request, user, data)
    if form.is_valid():
        if isinstance(form, SetPasswordForm):
            form.save(commit=False)
        invitations.accept(found, user, now)
        login(request, user, "django.contrib.auth.backends.ModelBackend")
        return redirect(then)
    context = {"form": form, "email": user.email, "utility": found[0].host, "sets_password": sets_password}
    return render(request, "portal/invitation.html", context)


@require_safe
def stored_file(request: HttpRequest, name: str) -> FileResponse:
    """Serve a file, but only to staff who can see a record that holds it."""
    user = staff_user(request)
    if "\0" in name:
        raise Http404
    holders = (
        record
        for model in apps.get_models()
        if issubclass(model, Owned)
        for field in model._meta.fields
        if isinstance(field, models.FileField)
        for record in visible(model._default_manager.filter(**{field.name: name}), user)[:1]
    )
    holder = next(holders, None)
    if not holder or not default_storage.exists(name):
        raise Http404
    events.log_export(name, holder.owner_id)
    return FileResponse(default_storage.open(name), as_attachment=True)
