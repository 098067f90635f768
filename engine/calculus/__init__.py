"""The calculus that every property is built from: derivatives and implicit solves."""

from .derivative import Jet
from .loops import repeat, replace_where
from .newton import solve, stationary_value
from .values import Real, fresh_water_floor, nan_unless

__all__ = [
    "Jet",
    "Real",
    "fresh_water_floor",
    "nan_unless",
    "repeat",
    "replace_where",
    "solve",
    "stationary_value",
]
