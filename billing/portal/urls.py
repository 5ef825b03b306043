"""The portal's addresses."""

from django.contrib.auth import views as auth
from django.urls import path

from billing.accounts.models import CustomerInvitation
from billing.portal import branding
from billing.portal.views import access, account, home, invoices, requests, use
from decisions.access.views import accept_invitation

app_name = "portal"
urlpatterns = [
    path("", home.home, name="home"),
    path("invoices/", invoices.listing, name="invoices"),
    path("invoices/<int:invoice_id>/", invoices.one, name="invoice"),
    path("invoices/<int:invoice_id>.pdf", invoices.pdf, name="invoice_pdf"),
    path("invoices/<int:year>.zip", invoices.year_zip, name="year"),
    path("use/", use.use, name="use"),
    path("use/<int:contract_id>/", use.use, name="use"),
    path("advice/", use.advice, name="advice"),
    path("advice/<int:contract_id>/", use.advice, name="advice"),
    path("requests/", requests.listing, name="requests"),
    path("requests/<slug:kind>/", requests.new, name="request"),
    path("requests/<slug:kind>/<int:contract_id>/", requests.new, name="request"),
    path("account/", account.account, name="account"),
    path("account/<int:customer_id>/", account.contact, name="contact"),
    path("account/data.zip", account.all_data, name="all_data"),
    path("logo/<slug:slug>", branding.logo, name="logo"),
    path("login/", access.sign_in, name="login"),
    path("logout/", auth.LogoutView.as_view(next_page="portal:login"), name="logout"),
    path("sign-up/", access.sign_up, name="sign_up"),
    path("password/", access.PasswordChange.as_view(), name="password"),
    path("forgotten/", access.forgotten, name="forgotten"),
    path("forgotten/<uidb64>/<token>/", access.NewPassword.as_view(), name="new_password"),
    path(
        "invitation/<token>/",
        accept_invitation,
        {"model": CustomerInvitation, "then": "portal:home"},
        name="invitation",
    ),
]
