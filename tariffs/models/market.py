"""Market prices of energy, which dynamic tariffs and prosumers' settlements follow."""

import datetime
from collections import defaultdict
from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from common import warsaw
from common.period import Period
from common.web.display import show
from common.web.fields import DayField, ExactDecimalField
from decisions.history.records import Audited
from decisions.models import Utility
from tariffs.rating.market import Market


class MarketPrices(Audited):
    """In zł/MWh: a month's one price, or a day's price for each quarter-hour. They may be negative."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    series = models.SlugField(_("price series"))
    is_monthly = models.BooleanField(_("monthly"))
    date = DayField(_("date"))
    prices = ArrayField(ExactDecimalField(null=True), verbose_name=_("prices"))

    class Meta:
        verbose_name = _("market price")
        verbose_name_plural = _("market prices")
        ordering = ["-date", "series"]
        constraints = [
            models.UniqueConstraint(fields=["utility", "date", "series", "is_monthly"], name="market_prices_once")
        ]

    def __str__(self) -> str:
        return f"{self.series}, {show(self.date)}"

    @classmethod
    def market(cls, utility_id: int, period: Period) -> Market:
        months: dict[str, dict[datetime.date, Decimal]] = defaultdict(dict)
        quarters: dict[str, dict[int, Decimal]] = defaultdict(dict)
        for row in cls.objects.filter(utility=utility_id, date__range=(period.first.replace(day=1), period.last)):
            if row.is_monthly:
                months[row.series][row.date] = row.prices[0]
            else:
                quarters[row.series].update(enumerate(row.prices, warsaw.first_quarter(row.date)))
        return Market(months, quarters)
