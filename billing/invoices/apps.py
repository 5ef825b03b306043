from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class InvoicesConfig(AppConfig):
    name = "billing.invoices"
    verbose_name = _("Billing")

    def ready(self) -> None:
        from billing.invoices.verification import problems
        from decisions.audit.verification import FURTHER_CHECKS

        FURTHER_CHECKS.append(problems)
