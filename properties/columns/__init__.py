"""The physics of water columns, for any equation of state."""
