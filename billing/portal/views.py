from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import AuthenticationForm
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from billing.accounts.models import Customer
from billing.invoices.downloads import pdf_response
from billing.invoices.models import Invoice

INVOICES_A_PAGE = 24


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The e-mail address or the password is wrong."),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].widget.attrs["inputmode"] = "email"


def _own_invoices(request: HttpRequest) -> QuerySet[Invoice]:
    return Invoice.objects.filter(customer__logins=request.user.pk)


@require_safe
@never_cache
@login_required
def invoices(request: HttpRequest) -> HttpResponse:
    listed = _own_invoices(request).prefetch_related("sections").order_by("-last_date", "-pk")
    context = {
        "page": Paginator(listed, INVOICES_A_PAGE).get_page(request.GET.get("page")),
        "customers": Customer.objects.filter(logins=request.user.pk).select_related("utility"),
    }
    return render(request, "portal/invoices.html", context)


@require_safe
@login_required
def invoice_pdf(request: HttpRequest, invoice_id: int) -> HttpResponse:
    return pdf_response(request, get_object_or_404(_own_invoices(request), pk=invoice_id))
