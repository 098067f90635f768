"""Forms of costly operations that the XLA of jaxlib 0.10 keeps in one vectorised pass.

They are for graphs that are only evaluated, never differentiated.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

COSTLY = frozenset({"atan", "atan2", "div", "dynamic_slice", "exp", "log", "sqrt"})
MOST_IN_ONE_PASS = 3500  # operations; XLA takes minutes to compile a pass of twice as many

_HAS_SCALAR_LOG = jax.__version_info__ < (0, 11)
_MANTISSA_BITS = 52
_ROOT_HALF = np.float64(0.5**0.5).view(np.int64)


def used_once(value: Any) -> Any:
    """The same value, by way of an operation that costs nothing and that XLA keeps.

    XLA writes a costly result to memory if it is used twice, but not a cheap one.
    """
    if value.dtype.kind == "f":
        layout = jnp.finfo(value.dtype)
        return lax.reduce_precision(value, layout.nexp, layout.nmant)
    if value.dtype.kind == "i":
        return lax.max(value, value.dtype.type(jnp.iinfo(value.dtype).min + 1))
    return value


def log(x: Any) -> Any:
    """The natural logarithm to rounding, where XLA would call the C library for each element."""
    if not (_HAS_SCALAR_LOG and x.ndim and x.dtype == np.float64):
        return lax.log(x)
    # x = m 2^e with m within a factor sqrt(2) of 1, and ln m = 2 artanh((m - 1)/(m + 1))
    bits = lax.bitcast_convert_type(x, np.int64)
    e = (bits - _ROOT_HALF) >> _MANTISSA_BITS
    excess = lax.bitcast_convert_type(bits - (e << _MANTISSA_BITS), np.float64) - 1
    s, tail = used_once(excess / (2 + excess)), 0.0
    for n in range(21, 1, -2):
        tail = (tail + 2 / n) * (s * s)
    value = e.astype(np.int32).astype(np.float64) * float(np.log(2)) + (
        excess - s * (excess - tail)
    )
    special = jnp.where(x == 0, -jnp.inf, jnp.where(x > 0, x, jnp.nan))
    return jnp.where((x > 0) & (x < jnp.inf), value, special)
