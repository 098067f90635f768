"""One substance: seawater, ice, a fluid, humid air, and the equation of state of a model."""
