"""What the law has a utility tell its customers, beside the charges."""
