"""The app for meters, their readings and interval data."""

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class MeteringConfig(AppConfig):
    name = "billing.metering"
    verbose_name = _("Metering")

    def ready(self) -> None:
        from billing.accounts.uploads import IMPORTERS
        from billing.metering import uploads

        IMPORTERS.update(readings=uploads.readings, prices=uploads.prices, balances=uploads.balances)
