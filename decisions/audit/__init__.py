"""What auditors read and check: the log, the timeline of changes, and the integrity check."""
