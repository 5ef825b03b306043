from billing.invoices.models.invoices import Invoice, InvoicePdf, Line, NumberSeries, Section
from billing.invoices.models.one_offs import OneOff
from billing.invoices.models.runs import BillRun, RunItem

__all__ = ["BillRun", "Invoice", "InvoicePdf", "Line", "NumberSeries", "OneOff", "RunItem", "Section"]
