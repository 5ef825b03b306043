"""What every layer uses. It knows nothing of electricity, and only `web` imports Django."""
