"""The admin pages for customers, delivery points, contracts and imported files."""

from billing.accounts.admin import contracts, customers, imports, reported_changes

__all__ = ["contracts", "customers", "imports", "reported_changes"]
