"""Arrays that are spread over several devices."""

from collections.abc import Callable, Sequence
from functools import partial

import jax
from jax import Array
from jax.sharding import NamedSharding, PartitionSpec, reshard

from ..graph.context import Value
from .internals.tracers import in_transformation, vmap_holds_mesh_axis

_on_one_device = jax.make_user_context(False)


def on_one_device(function: Callable[..., Value], *inputs: object) -> Value:
    """Trace `function` for a program that is the same however many devices the process has."""
    with _on_one_device(True):
        return function(*inputs)


def is_local(arrays: Sequence[object]) -> bool:
    """Whether a test of all their points is sure to involve no other device."""
    is_alone = _on_one_device.value or jax.device_count() == 1
    if is_alone or jax.sharding.get_abstract_mesh().are_all_axes_manual:
        return True
    counts = (len(x.devices()) for x in arrays if isinstance(x, Array))
    return not in_transformation() and all(count == 1 for count in counts)


@jax.custom_batching.custom_vmap
def any_in_batch(flags: Array) -> Array:
    """One answer for all of a `vmap`, under which `cond` would otherwise run both branches."""
    return flags.any()


any_in_batch.def_vmap(lambda _, __, flags: (any_in_batch(flags), False))


def unless_none(flag: Array, general: Callable[[], Value], shortcut: Callable[[], Value]) -> Value:
    """`shortcut()` if no column has the flag, provided that no other device need be asked."""
    return jax.lax.cond(any_in_batch(flag), general, shortcut) if is_local(()) else general()


def explicit_sharding(array: Array) -> NamedSharding | None:
    sharding = jax.typeof(array).sharding
    return sharding if any(sharding.spec) else None


def gathered(array: Array, count: int) -> Array:
    """On an Explicit mesh, with its last `count` axes whole on each device."""
    if (sharding := explicit_sharding(array)) is None:
        return array
    return reshard(array, sharding.update(spec=PartitionSpec(*sharding.spec[:-count])))


def _sharded_alike(arrays: Sequence[Array], ndim: int) -> tuple[list[Array], NamedSharding | None]:
    """On an Explicit mesh, all arrays sharded as any is along the first `ndim` axes, and how."""
    found = [*filter(None, map(explicit_sharding, arrays))]
    if not found:
        return list(arrays), None
    axes = (next((s.spec[i] for s in found if s.spec[i]), None) for i in range(ndim))
    sharding = NamedSharding(found[0].mesh, PartitionSpec(*axes))
    return [reshard(x, sharding) if x.ndim else x for x in arrays], sharding


def typed_for_vmap(values: Sequence[Value]) -> list[Value]:
    """Numbers, put on the mesh if a `vmap` runs over its Explicit axis.

    Else their gradient would leave a `jit` around `as_if_auto` typed for an Auto mesh.
    """
    is_needed = vmap_holds_mesh_axis() and jax.sharding.get_abstract_mesh().explicit_axes
    return [reshard(x, PartitionSpec()) if is_needed else x for x in values]


def as_if_auto(
    function: Callable[..., Value], shared: Sequence[Array], arrays: Sequence[Array], ndim: int
) -> Value:
    """`function(*shared, *arrays)` under a `vmap` over an Explicit axis, placed by the compiler.

    There JAX can type neither a gather nor a `shard_map` over the other axes.
    """
    arrays, sharding = _sharded_alike(arrays, ndim)
    meshes = (jax.typeof(x).sharding.mesh for x in (*arrays, *shared))
    if (mesh := next((mesh for mesh in meshes if mesh.explicit_axes), None)) is None:
        return function(*shared, *arrays)
    whole = PartitionSpec()
    spec = whole if sharding is None else sharding.spec
    with jax.sharding.use_abstract_mesh(mesh):
        inputs = [x if explicit_sharding(x) else reshard(x, whole) for x in (*shared, *arrays)]
        return jax.sharding.auto_axes(function, axes=mesh.explicit_axes, out_sharding=spec)(*inputs)


def shard_by_shard(
    function: Callable[..., Value], shared: Sequence[Array], arrays: Sequence[Array], ndim: int,
    check_vma: bool = True,
) -> Value:  # fmt: skip
    """`function(is_local, *shared, *arrays)`, on each shard by itself if the mesh is Explicit.

    The arrays are scalars, or agree in the `ndim` leading axes, which the results have too.
    """
    arrays, sharding = _sharded_alike(arrays, ndim)
    if sharding is None:
        return function(False, *shared, *arrays)
    if vmap_holds_mesh_axis():
        return as_if_auto(partial(function, False), shared, arrays, ndim)
    mesh, whole = sharding.mesh.abstract_mesh, PartitionSpec()
    specs = [whole] * len(shared) + [sharding.spec if x.ndim else whole for x in arrays]
    with jax.sharding.use_abstract_mesh(mesh):
        return jax.shard_map(
            lambda *inputs: function(not mesh.auto_axes, *inputs),
            in_specs=tuple(specs),
            out_specs=sharding.spec,
            axis_names=frozenset(mesh.explicit_axes),
            check_vma=check_vma,
        )(*(reshard(x, whole) for x in shared), *arrays)
