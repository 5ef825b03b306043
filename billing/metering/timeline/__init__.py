"""One timeline of what was metered at a point, from all its readings, intervals and meters. Bills ask only it."""
