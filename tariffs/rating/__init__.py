"""Tariff + contract + usage -> lines. Plain Python: no Django, no clock, no files."""
