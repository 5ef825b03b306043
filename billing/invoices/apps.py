"""The app that drafts, issues, corrects and delivers invoices."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class InvoicesConfig(AppConfig):
    name = "billing.invoices"
    verbose_name = _("Billing")

    def ready(self) -> None:
        from billing.invoices import upgrade, verification
        from billing.invoices.corrections import replay_check
        from decisions.audit.verification import FURTHER_CHECKS

        FURTHER_CHECKS.extend([verification.problems, replay_check.findings])
        post_migrate.connect(upgrade.date_released_facts, sender=self)
