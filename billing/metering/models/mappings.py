"""A saved description of a meter file's columns."""

from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from billing.metering.readers.layouts import IntervalLayout
from billing.metering.readers.stamps import DateOrder, FileClock, Marks
from common.web.fields import choices
from decisions.history.records import Audited
from decisions.models import Utility

_TO_KILO = {"kWh": 1, "Wh": "0.001", "MWh": 1000, "kW": 1, "W": "0.001", "MW": 1000}


class ColumnMapping(Audited):
    """How to read every later file that has this very header."""

    utility = models.ForeignKey(Utility, models.PROTECT, related_name="+", verbose_name=_("utility"))
    name = models.CharField(_("name"), max_length=100)
    header = ArrayField(models.TextField(), verbose_name=_("header"))
    columns = models.JSONField(_("columns"))  # The place of each of the layout's keys.
    marks = models.CharField(_("a stamp marks"), max_length=20, choices=choices(Marks))
    unit = models.CharField(
        _("the values are in"),
        max_length=5,
        choices=[(unit, unit) for unit in _TO_KILO],
        help_text=_("Power is the mean of its interval. Reactive values are in the matching unit."),
    )
    clock = models.CharField(
        _("times without an offset are"), max_length=10, choices=choices(FileClock), default=FileClock.WARSAW.value
    )
    date_order = models.CharField(_("dates with slashes are"), max_length=5, choices=choices(DateOrder), blank=True)

    class Meta:
        verbose_name = _("column mapping")
        verbose_name_plural = _("column mappings")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_power(self) -> bool:
        return not self.unit.endswith("h")

    @property
    def layout(self) -> IntervalLayout:
        return IntervalLayout(
            dict.fromkeys(self.columns, ()),
            {},
            header=tuple(self.header),
            places=self.columns,
            title=self.name,
            marks=Marks(self.marks),
            clock=FileClock(self.clock),
            date_order=self.date_order,
            to_kwh=Decimal(_TO_KILO[self.unit]),  # type: ignore[arg-type]
            is_power=self.is_power,
        )
