"""Charges and credits that follow from an event rather than from a period's usage."""
