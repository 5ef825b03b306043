from tariffs.models.national import NationalRate
from tariffs.models.parts import Coverage, Fee, Group, Rate, Rule, Schedule, ZoneHours
from tariffs.models.tariff import Tariff

__all__ = ["Coverage", "Fee", "Group", "NationalRate", "Rate", "Rule", "Schedule", "Tariff", "ZoneHours"]
