"""Tariffs in words, tables and pictures, for the public pages and the admin."""
