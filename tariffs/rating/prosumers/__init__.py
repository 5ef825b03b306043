"""Net-metering's store of energy, and net-billing's deposit of money. Both go month by month."""
