"""The admin pages for what invoices tell customers beside the charges."""

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from billing.disclosures.models import COSTS, SOURCES, CostBreakdown, CustomerInformation, FuelMix, OutageTimes
from decisions.admin.base import ScopedAdmin, UtilityFilter


def _in_rows(names: list[str]) -> list[tuple[str, ...]]:
    return [tuple(names[start : start + 3]) for start in range(0, len(names), 3)]


class DisclosureAdmin(ScopedAdmin):
    list_filter = [("utility", UtilityFilter)]
    list_select_related = ["utility"]
    list_before_template = "admin/disclosures/tabs.html"
    fixed_fields = ["utility"]


@admin.register(CustomerInformation)
class CustomerInformationAdmin(DisclosureAdmin):
    list_display = ["utility", "typical_use", "is_default_seller"]
    fields = ["utility", "complaints", "typical_use", "is_default_seller"]


@admin.register(OutageTimes)
class OutageTimesAdmin(DisclosureAdmin):
    list_display = ["subject", "utility", "planned_once", "unplanned_once"]
    list_select_related = ["utility", "contract__point"]
    search_fields = ["contract__point__code"]
    autocomplete_fields = ["contract"]
    fieldsets = [
        (None, {"fields": ["utility", ("voltage", "contract")]}),
        (
            _("The longest that is permitted"),
            {
                "description": _(
                    "For groups IV and V, the system regulation of 2023 gives 16 and 24 hours for one outage, and 35 "
                    "and 48 in a year. Check that it still holds. Other groups have their times in their contracts."
                ),
                "fields": [("planned_once", "unplanned_once"), ("planned_yearly", "unplanned_yearly")],
            },
        ),
    ]

    @admin.display(description=_("connection groups or contract"))
    def subject(self, times: OutageTimes) -> str:
        return str(times)


@admin.register(FuelMix)
class FuelMixAdmin(DisclosureAdmin):
    list_display = ["__str__", "utility", "further_reading"]
    fieldsets = [
        (None, {"fields": [("utility", "year"), "further_reading"]}),
        (_("Shares, in percent"), {"fields": _in_rows(list(SOURCES))}),
    ]


@admin.register(CostBreakdown)
class CostBreakdownAdmin(DisclosureAdmin):
    list_display = ["valid_from", "utility", "margin", "allowances"]
    fieldsets = [
        (None, {"fields": [("utility", "valid_from")]}),
        (_("Shares of the price with excise, in whole percent"), {"fields": _in_rows([*COSTS, "allowances"])}),
    ]
