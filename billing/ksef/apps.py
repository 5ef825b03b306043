"""The app that sends invoices to KSeF, the national e-invoice system."""

from django.apps import AppConfig


class KsefConfig(AppConfig):
    name = "billing.ksef"
    verbose_name = "KSeF"

    def ready(self) -> None:
        from billing.invoices.issuing.issue import issued
        from billing.ksef.tasks import queue_invoices

        issued.connect(queue_invoices)
