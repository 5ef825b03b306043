"""The admin pages for customers' accounts and bank transfers."""

from billing.ledger.admin import accounts, transfers

__all__ = ["accounts", "transfers"]
