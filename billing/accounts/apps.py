"""The app for customers, delivery points and contracts."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class AccountsConfig(AppConfig):
    name = "billing.accounts"
    verbose_name = _("Customers")
