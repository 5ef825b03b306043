"""What we measure against. They are kept as they were written."""
