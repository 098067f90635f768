"""Finding the inputs, their units, their flags and their coordinates."""
