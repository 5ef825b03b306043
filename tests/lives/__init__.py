"""Whole lives of contracts, made from seeds. LIVES_SEEDS=1-500 runs those seeds instead of the usual few."""
