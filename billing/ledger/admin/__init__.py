from billing.ledger.admin import accounts, transfers

__all__ = ["accounts", "transfers"]
