"""What turns a formula into a public function of arrays of any kind."""

from .kernel import FreshWater
from .pointwise import as_function, is_function_of, pointwise
from .quantities import Quantity, derivative_labels, quantity
