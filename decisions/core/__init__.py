"""Plain Python that every layer shares. Nothing here imports Django."""
