from billing.invoices.admin import corrections, deliveries, invoices, one_offs, runs

__all__ = ["corrections", "deliveries", "invoices", "one_offs", "runs"]
