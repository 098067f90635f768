"""What gibbs's own properties and equilibria are written with, for writing yours."""

from .engine.calculus import Jet, Real, Result, nan_unless, solve, stationary_value
from .engine.calling import FreshWater
from .engine.calling.pointwise import pointwise

__all__ = [
    "FreshWater",
    "Jet",
    "Real",
    "Result",
    "nan_unless",
    "pointwise",
    "solve",
    "stationary_value",
]
