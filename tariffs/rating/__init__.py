"""Tariff + contract + usage -> lines. Plain Python: no Django, no clock, no files."""

from tariffs.rating import charges  # noqa: F401 (Importing them fills the registry, which all else reads.)
