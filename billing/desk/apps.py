"""The app for customers' requests and for anonymising."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DeskConfig(AppConfig):
    name = "billing.desk"
    verbose_name = _("Customer service")
