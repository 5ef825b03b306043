from django.contrib.auth import views as auth
from django.urls import path

from billing.accounts.models import CustomerInvitation
from billing.portal import views
from decisions.views import accept_invitation

app_name = "portal"
urlpatterns = [
    path("", views.invoices, name="invoices"),
    path("invoices/<int:invoice_id>.pdf", views.invoice_pdf, name="invoice_pdf"),
    path(
        "login/", auth.LoginView.as_view(template_name="portal/login.html", form_class=views.SignInForm), name="login"
    ),
    path("logout/", auth.LogoutView.as_view(next_page="portal:login"), name="logout"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(template_name="portal/password.html", success_url="/portal/?password=changed"),
        name="password",
    ),
    path(
        "invitation/<token>/",
        accept_invitation,
        {"model": CustomerInvitation, "then": "portal:invoices"},
        name="invitation",
    ),
]
