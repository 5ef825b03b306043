"""The trade and transition fees."""

from common.messages import translatable
from tariffs.rating.bill import Window
from tariffs.rating.charges.shared.per_month import monthly_lines
from tariffs.rating.lines import Line
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.vocabulary import POWER_UNITS, RateUnit, Service

TRADE = Charge(
    "trade",
    translatable("Trade fee"),
    order=30,
    meaning=translatable("The seller's monthly fee for serving you, whatever you use."),
    service=Service.SALE,
    rate_units=[RateUnit.PER_MONTH],
)
TRANSITION = Charge(
    "transition",
    translatable("Transition fee"),
    order=100,
    meaning=translatable("The cost of ending power plants' old long-term contracts, set by law."),
    rate_units=[*POWER_UNITS, RateUnit.PER_MONTH],
)


@settles(TRADE, TRANSITION, over=Scope.PERIOD)
def monthly_fees(window: Window) -> list[Line]:
    return monthly_lines(window, TRADE) + monthly_lines(window, TRANSITION)
