"""The app for customers' accounts, payments, interest and reminders."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class LedgerConfig(AppConfig):
    name = "billing.ledger"
    verbose_name = _("Payments")

    def ready(self) -> None:
        from billing.accounts.contract_file import contracts_imported
        from billing.accounts.uploads import IMPORTERS
        from billing.ledger import entries, opening_file, payments
        from decisions.audit.verification import FURTHER_CHECKS

        IMPORTERS["payments"] = lambda name, file, utilities, _, dry: payments.import_payments(
            name, file, utilities, dry
        )
        IMPORTERS["debts"] = lambda name, file, utilities, _, dry: opening_file.import_debts(name, file, utilities, dry)
        FURTHER_CHECKS.append(entries.problems)
        contracts_imported.connect(payments.book_waiting_after_import)
