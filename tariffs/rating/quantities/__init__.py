"""From what a meter says to the quantities that are priced."""
