from billing.invoices.admin import invoices, one_offs, runs

__all__ = ["invoices", "one_offs", "runs"]
