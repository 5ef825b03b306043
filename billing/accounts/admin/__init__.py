"""The admin pages for customers, delivery points, contracts and imported files."""

from billing.accounts.admin import contracts, customers, imports

__all__ = ["contracts", "customers", "imports"]
