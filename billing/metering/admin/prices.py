"""The admin pages of market prices."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from unfold.decorators import action

from billing.accounts.admin.uploads import clerks_utilities, import_page
from billing.metering.admin.data import ImportingAdmin
from billing.metering.price_file import LARGEST_PRICE, PLACES, doubts
from common.tables.reader import MAX_BYTES
from common.web.display import number, say, show
from common.web.fields import TypedDecimalField
from common.web.forms import style
from decisions.admin.base import UtilityFilter
from decisions.admin.uploads import UploadForm
from decisions.audit.forms import RecordForm
from decisions.models import Utility
from tariffs.models import MarketPrices
from tariffs.rating.arithmetic import trimmed

SERIES_HELP = _("As the tariff's rule names it, such as rce.")
_KEY = ("utility", "series", "date")


class PriceUploadForm(UploadForm):
    utility = forms.ModelChoiceField(Utility.objects.none(), label=_("Utility"))
    series = forms.SlugField(label=_("Price series"), max_length=50, help_text=SERIES_HELP)


class MonthlyPriceForm(RecordForm):
    price = style(
        TypedDecimalField(label="zł/MWh", min_value=-LARGEST_PRICE, max_value=LARGEST_PRICE, decimal_places=PLACES)
    )

    class Meta:
        labels = {"date": _("Month")}
        help_texts = {"date": _("Any day of it."), "series": SERIES_HELP}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.instance.is_monthly = True
        if self.instance.pk:
            self.initial["price"] = self.instance.prices[0]

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        given = self.cleaned_data
        given["date"] = given["date"].replace(day=1)
        same = MarketPrices.objects.filter(is_monthly=True, **{name: given[name] for name in _KEY})
        if same.exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError(_("This series already has a price for that month. Change that one."))
        self.instance.prices = [trimmed(given["price"], 2)]
        return given


@admin.register(MarketPrices)
class MarketPricesAdmin(ImportingAdmin):
    """A month's price may be typed. Those of hours come only from files."""

    form = MonthlyPriceForm
    list_display = ["series", "utility", "when", "extremes"]
    list_filter = [("utility", UtilityFilter), "is_monthly"]
    search_fields = ["series"]
    date_hierarchy = "date"
    fixed_fields = _KEY
    readonly_fields = ["when", "every_price"]
    actions_list = ["upload"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return (obj is None or obj.is_monthly) and super().has_change_permission(request, obj)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        if obj and not self.has_change_permission(request, obj):
            return ["utility", "series", "when", "every_price"]
        return [*_KEY, "price"]

    def save_model(self, request: HttpRequest, obj: MarketPrices, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if form.changes_the_record:
            for doubt in doubts({obj.date: obj.prices}, obj.utility, obj.series):
                messages.warning(request, say(doubt))

    @admin.display(description=_("period"), ordering="date")
    def when(self, row: MarketPrices) -> str:
        return f"{row.date:%m.%Y}" if row.is_monthly else show(row.date)

    @admin.display(description="zł/MWh")
    def extremes(self, row: MarketPrices) -> str:
        known = [price for price in row.prices if price is not None]
        return " … ".join(dict.fromkeys((number(min(known)), number(max(known)))))

    @admin.display(description="zł/MWh")
    def every_price(self, row: MarketPrices) -> str:
        return "; ".join(number(price) or "—" for price in row.prices)

    @action(description=_("Import a file"), icon="upload", permissions=["import"])
    def upload(self, request: HttpRequest) -> HttpResponse:
        form = PriceUploadForm(request, MAX_BYTES)
        form.fields["utility"].queryset = clerks_utilities(request)  # type: ignore[attr-defined]
        intro = _("Columns start,price for hours or quarter-hours, or month,price for months. Prices are in zł/MWh.")
        return import_page(self, request, form, "prices", title=_("Import prices"), intro=intro)
