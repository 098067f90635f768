"""Arrays that are spread over several devices."""

from collections.abc import Callable, Sequence
from typing import Any

import jax
from jax.sharding import NamedSharding, PartitionSpec

from ..calculus.internals import in_transformation


def is_local(arrays: Sequence[Any]) -> bool:
    """Whether a test of all their points is sure to involve no other device."""
    if jax.device_count() == 1 or jax.sharding.get_abstract_mesh().are_all_axes_manual:
        return True
    return not in_transformation() and all(
        len(x.devices()) == 1 for x in arrays if isinstance(x, jax.Array)
    )


def explicit_sharding(array: Any) -> NamedSharding | None:
    sharding = jax.typeof(array).sharding
    return sharding if any(sharding.spec) else None


def _sharded_alike(arrays: Sequence[Any], ndim: int) -> tuple[list[Any], NamedSharding | None]:
    """On an Explicit mesh, all arrays sharded as any is along the first `ndim` axes, and how."""
    found = [*filter(None, map(explicit_sharding, arrays))]
    if not found:
        return list(arrays), None
    axes = (next((s.spec[i] for s in found if s.spec[i]), None) for i in range(ndim))
    sharding = NamedSharding(found[0].mesh, PartitionSpec(*axes))
    return [jax.sharding.reshard(x, sharding) if x.ndim else x for x in arrays], sharding


def shard_by_shard(
    function: Callable[..., Any],
    shared: Sequence[Any],
    arrays: Sequence[Any],
    ndim: int,
    check_vma: bool = True,
) -> Any:
    """`function(is_local, *shared, *arrays)`, on each shard by itself if the mesh is Explicit.

    The arrays are scalars, or agree in the `ndim` leading axes, which the results have too.
    """
    arrays, sharding = _sharded_alike(arrays, ndim)
    if sharding is None:
        return function(False, *shared, *arrays)
    mesh, whole = sharding.mesh.abstract_mesh, PartitionSpec()
    specs = [whole] * len(shared) + [sharding.spec if x.ndim else whole for x in arrays]
    with jax.sharding.use_abstract_mesh(mesh):
        return jax.shard_map(
            lambda *inputs: function(not mesh.auto_axes, *inputs),
            in_specs=tuple(specs),
            out_specs=sharding.spec,
            axis_names=frozenset(mesh.explicit_axes),
            check_vma=check_vma,
        )(*(jax.sharding.reshard(x, whole) for x in shared), *arrays)
