"""Shared parts that need Django: fields, forms, display, downloads, PDFs, queries and locks."""
