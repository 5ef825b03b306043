"""Ways to make lines that several kinds of charge use."""
