"""One format for every process's log, which leaves out personal data and secrets."""
