"""The admin's pages for tariffs and national rates."""

from tariffs.admin import national, parts, rules, tariff

__all__ = ["national", "parts", "rules", "tariff"]
