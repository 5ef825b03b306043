"""Tariff versions and their parts, national rates and market prices."""

from tariffs.models.market import MarketPrices
from tariffs.models.national import NationalRate
from tariffs.models.parts import Coverage, Fee, Group, Rate, Rule, Schedule, ZoneHours
from tariffs.models.tariff import Tariff

__all__ = [
    "Coverage",
    "Fee",
    "Group",
    "MarketPrices",
    "NationalRate",
    "Rate",
    "Rule",
    "Schedule",
    "Tariff",
    "ZoneHours",
]
