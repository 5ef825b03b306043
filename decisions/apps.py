"""Connects the app's signals: guards after `migrate`, sealing after each task, and the log of sign-ins."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class DecisionsConfig(AppConfig):
    name = "decisions"
    verbose_name = _("Utilities and staff")

    def ready(self) -> None:
        from celery.signals import task_postrun

        from decisions.access import signing_in  # noqa: F401  Connects its receivers.
        from decisions.audit import guards
        from decisions.history import chain

        post_migrate.connect(guards.install, sender=self)
        task_postrun.connect(chain.seal_own)
