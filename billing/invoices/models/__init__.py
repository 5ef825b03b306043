"""Invoices, bill runs, one-off charges and what follows an invoice's issue."""

from billing.invoices.models.follow_up import BilledDays, Delivery, Discrepancy, ReplayMark, ReviewMark
from billing.invoices.models.invoices import Invoice, InvoicePdf, Line, NumberSeries, Section
from billing.invoices.models.one_offs import OneOff
from billing.invoices.models.runs import BillRun, RunItem

__all__ = [
    "BillRun",
    "BilledDays",
    "Delivery",
    "Discrepancy",
    "Invoice",
    "InvoicePdf",
    "Line",
    "NumberSeries",
    "OneOff",
    "ReplayMark",
    "ReviewMark",
    "RunItem",
    "Section",
]
