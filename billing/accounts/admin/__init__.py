from billing.accounts.admin import contracts, customers, imports

__all__ = ["contracts", "customers", "imports"]
