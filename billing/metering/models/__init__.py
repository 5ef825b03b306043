"""Meters, their readings and interval data, doubts about them, and saved column mappings."""

from billing.metering.models.findings import Finding
from billing.metering.models.mappings import ColumnMapping
from billing.metering.models.meter_data import IntervalDay, Meter, Reading

__all__ = ["ColumnMapping", "Finding", "IntervalDay", "Meter", "Reading"]
