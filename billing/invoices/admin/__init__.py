"""The admin pages for invoices, bill runs, corrections, one-off charges and deliveries."""

from billing.invoices.admin import corrections, deliveries, invoices, one_offs, runs

__all__ = ["corrections", "deliveries", "invoices", "one_offs", "runs"]
