from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from decisions.admin.base import ScopedAdmin
from decisions.display import number
from tariffs.models import NationalRate


@admin.register(NationalRate)
class NationalRateAdmin(ScopedAdmin):
    writer_role = None
    list_display = ["kind", "exact_value", "valid_from", "valid_to"]
    fields = ["kind", "value", "valid_from", "valid_to"]

    @admin.display(description=_("value"), ordering="value")
    def exact_value(self, rate: NationalRate) -> str:
        return number(rate.value)
