"""Compares what was issued with what is due, and issues the difference."""
