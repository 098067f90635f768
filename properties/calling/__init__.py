"""What turns a formula into a public function of arrays of any kind."""

from .columns import per_column, same_levels
from .kernel import FreshWater
from .pointwise import as_function, is_function_of, pointwise
from .profiles import along, check_increasing, label_of, neighbours
from .quantities import Quantity, derivative_labels, quantity

__all__ = [
    "FreshWater",
    "Quantity",
    "along",
    "as_function",
    "check_increasing",
    "derivative_labels",
    "is_function_of",
    "label_of",
    "neighbours",
    "per_column",
    "pointwise",
    "quantity",
    "same_levels",
]
