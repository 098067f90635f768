"""Many points: casts, layers, stability, height and the Boussinesq form."""
