"""Turns drafts into numbered invoices."""
