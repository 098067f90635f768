"""Workarounds for XLA's CPU compiler, which reach no other lowering.

They are for graphs that are only evaluated. `python -m benchmarks --workarounds` weighs each.
"""

import os
from collections import Counter
from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from .graph import Graph, Node
from .internals import on_cpu

COSTLY = frozenset({"atan", "atan2", "div", "dynamic_slice", "exp", "log", "sqrt"})
MOST_IN_ONE_PASS = 3500  # operations; XLA takes minutes to compile a pass of twice as many
_MOST_COPIED = 60  # operations

_OFF = os.environ.get("GIBBS_WITHOUT_WORKAROUND")  # for that benchmark
_HAS_SCALAR_LOG = jax.__version_info__ < (0, 11) and _OFF != "log"
_MANTISSA_BITS = 52
_ROOT_HALF = np.float64(0.5**0.5).view(np.int64)


def compiler_options(graph: Graph) -> dict[str, Any]:
    """XLA stops at 256-bit vectors unless the outermost `jit` says otherwise."""
    if _OFF == "wide_vectors" or _has_arctangent(graph):  # jaxlib 0.10 gets wide ones wrong.
        return {}
    return {"xla_cpu_prefer_vector_width": 512}


def _has_arctangent(graph: Graph) -> bool:
    return any(
        node.kind in ("acos", "asin", "atan", "atan2")
        or (node.kind == "call" and _has_arctangent(node.data.step.flat))
        for node in graph.nodes
    )


def used_once(value: Any) -> Any:
    return value if _OFF == "used_once" else on_cpu(_used_once, _unchanged)(value)


def log(x: Any) -> Any:
    return on_cpu(_log, lax.log)(x) if _HAS_SCALAR_LOG and x.dtype == np.float64 else lax.log(x)


def cuts(graph: Graph) -> set[Node]:
    """Shared results of a large graph that XLA should store rather than copy into each user."""
    if _OFF == "cuts":
        return set()
    users = Counter(operand for node in graph.nodes for operand in set(node.operands))
    found: set[Node] = set()
    behind: dict[Node, frozenset[Node]] = {}
    for node in graph.nodes:
        if node.kind in ("add", "sub", "mul", "neg", "select_n") and node.type.dtype.kind == "f":
            work = frozenset([node]).union(*(behind.get(x, ()) for x in node.operands))
            if users[node] > 1 and len(work) > _MOST_COPIED:
                found.add(node)
            else:
                behind[node] = work
    return found


def stored(value: Any) -> Any:
    return on_cpu(_stored, _unchanged)(value)


def _stored(value: Any) -> Any:
    return value / (1 + _opaque_zero(value))


def tied(fixed: Sequence[Any], state: Sequence[Any]) -> list[Any]:
    """The fixed inputs of a loop, made to seem to change with its state.

    XLA would otherwise hoist dozens of inner sums out of the loop, into memory.
    """
    if _OFF == "tied" or not state[0].ndim:
        return list(fixed)
    zero = on_cpu(_opaque_zero, jnp.zeros_like)(state[0])
    return [x + zero if (x.shape, x.dtype) == (zero.shape, zero.dtype) else x for x in fixed]


def _opaque_zero(x: Any) -> Any:
    return jnp.where(x == x, 0 * jnp.sign(x), 0)


def _unchanged(value: Any) -> Any:
    return value


def _used_once(value: Any) -> Any:
    """The same value, by way of an operation that costs nothing and that XLA keeps.

    XLA writes a costly result to memory if it is used twice, but not a cheap one.
    """
    if value.dtype.kind == "f":
        layout = jnp.finfo(value.dtype)
        return lax.reduce_precision(value, layout.nexp, layout.nmant)
    if value.dtype.kind == "i":
        return lax.max(value, value.dtype.type(jnp.iinfo(value.dtype).min + 1))
    return value


def _log(x: Any) -> Any:
    """The natural logarithm to rounding, where XLA would call the C library for each element."""
    # x = m 2^e with m within a factor sqrt(2) of 1, and ln m = 2 artanh((m - 1)/(m + 1))
    bits = lax.bitcast_convert_type(x, np.int64)
    e = (bits - _ROOT_HALF) >> _MANTISSA_BITS
    excess = lax.bitcast_convert_type(bits - (e << _MANTISSA_BITS), np.float64) - 1
    s, tail = _used_once(excess / (2 + excess)), 0.0
    for n in range(21, 1, -2):
        tail = (tail + 2 / n) * (s * s)
    value = e.astype(np.int32).astype(np.float64) * float(np.log(2)) + (
        excess - s * (excess - tail)
    )
    special = jnp.where(x == 0, -jnp.inf, jnp.where(x > 0, x, jnp.nan))
    return jnp.where((x > 0) & (x < jnp.inf), value, special)
