"""How every write leaves a row of history, and an entry in the hash chain."""
