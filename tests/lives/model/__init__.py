"""docs/billing-rules.md once more, day by day and in fractions. It imports nothing of the product."""
