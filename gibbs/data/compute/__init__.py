"""Converting the inputs, a block at a time."""
