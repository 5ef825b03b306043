"""Bill runs: their batches, dry runs and schedule."""
