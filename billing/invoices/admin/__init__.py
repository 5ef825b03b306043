from billing.invoices.admin import invoices, runs

__all__ = ["invoices", "runs"]
