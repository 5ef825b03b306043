from billing.metering.admin import data, findings, mappings, meters

__all__ = ["data", "findings", "mappings", "meters"]
