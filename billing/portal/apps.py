"""The app for the customers' portal."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PortalConfig(AppConfig):
    name = "billing.portal"
    verbose_name = _("Portal")
