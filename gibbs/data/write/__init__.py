"""Writing the data with its results."""
