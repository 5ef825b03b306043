"""The quality, OZE and cogeneration fees, which the distributor collects on every kWh."""

from common.messages import translatable
from tariffs.rating.bill import Window
from tariffs.rating.charges.shared.per_kwh import kwh_lines
from tariffs.rating.lines import Line
from tariffs.rating.registry import Charge, Scope, settles
from tariffs.rating.vocabulary import ENERGY_UNITS, National, Service

QUALITY = Charge(
    "quality",
    translatable("Quality fee"),
    order=60,
    meaning=translatable("Keeping supply and demand in balance in the national grid."),
    rate_units=ENERGY_UNITS,
    national=[National.QUALITY_LOW, National.QUALITY_HIGH],
)
OZE = Charge(
    "oze",
    translatable("OZE fee"),
    order=70,
    meaning=translatable("Support for renewable sources, set by law."),
    rate_units=ENERGY_UNITS,
    national=[National.OZE],
)
COGENERATION = Charge(
    "cogeneration",
    translatable("Cogeneration fee"),
    order=80,
    meaning=translatable("Support for plants that make heat and electricity together, set by law."),
    rate_units=ENERGY_UNITS,
    national=[National.COGENERATION],
)


@settles(QUALITY, over=Scope.DAY)
def quality_fee(window: Window) -> list[Line]:
    [segment] = window.segments
    return kwh_lines(segment, QUALITY, window.bill.sold(segment, Service.DISTRIBUTION))


@settles(OZE, COGENERATION, over=Scope.DAY)
def support_fees(window: Window) -> list[Line]:
    """Charge them on energy from a prosumer's store too."""
    [segment] = window.segments
    kwh = window.bill.energy.billed(segment, Service.DISTRIBUTION)
    return kwh_lines(segment, OZE, kwh) + kwh_lines(segment, COGENERATION, kwh)
