"""The admin pages for meters, readings, interval data and doubts about them."""

from billing.metering.admin import data, findings, mappings, meters, prices

__all__ = ["data", "findings", "mappings", "meters", "prices"]
