"""The app that shows how a draft tariff would change customers' bills."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ImpactConfig(AppConfig):
    name = "billing.impact"
    verbose_name = _("Tariffs")

    def ready(self) -> None:
        from billing.impact.tasks import start_for_review
        from tariffs.editing.versions import up_for_review

        up_for_review.connect(start_for_review)
