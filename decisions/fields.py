"""Released migrations import the fields from here. All other code takes them from `common.web.fields`."""

from common.web.fields import BankAccountField, DayField, ExactDecimalField, NipField, PointCodeField

__all__ = ["BankAccountField", "DayField", "ExactDecimalField", "NipField", "PointCodeField"]
