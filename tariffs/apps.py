"""Loads the bundled national rates after `migrate`."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class TariffsConfig(AppConfig):
    name = "tariffs"
    verbose_name = _("Tariffs")

    def ready(self) -> None:
        from tariffs.editing.national_bundle import load_bundled_rates

        post_migrate.connect(load_bundled_rates, sender=self)
