"""The app for what invoices must tell customers beside the charges."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DisclosuresConfig(AppConfig):
    name = "billing.disclosures"
    verbose_name = _("Information on invoices")
