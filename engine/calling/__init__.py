"""What turns a formula into a public function of arrays of any kind."""

from .columns import per_column, same_levels
from .kernel import FreshWater
from .pointwise import as_function, is_function_of, pointwise
from .profile_labels import Profile, label_of
from .profiles import along, check_increasing, neighbours, on_layers
from .quantities import Quantity, derivative_labels, quantity

__all__ = [
    "FreshWater",
    "Profile",
    "Quantity",
    "along",
    "as_function",
    "check_increasing",
    "derivative_labels",
    "is_function_of",
    "label_of",
    "neighbours",
    "on_layers",
    "per_column",
    "pointwise",
    "quantity",
    "same_levels",
]
