"""Every use of what JAX does not promise to keep.

If any of it moves, `calling.graphed.graphs_work` notices, and all calls take the plain path.
"""

import contextlib
import functools
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple, Protocol

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.sharding import NamedSharding, PartitionSpec


def _core() -> Any:
    import jax.extend.core

    return jax.extend.core


class Type(NamedTuple):
    shape: tuple[int, ...]
    dtype: Any


def type_of(value: Any) -> Type:
    return Type(tuple(value.shape), value.dtype)


class Operation:
    """A primitive with its settings; equal for equal settings."""

    def __init__(self, primitive: Any, settings: dict[str, Any]) -> None:
        self._primitive = primitive
        # A graph serves callers on every mesh.
        self.settings = {k: None if k.endswith("sharding") else v for k, v in settings.items()}
        self._key = (primitive, *((k, _hashable(v)) for k, v in self.settings.items()))
        self._hash = hash(self._key)
        self.has_many_results: bool = primitive.multiple_results

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Operation) and self._key == other._key

    def __call__(self, *operands: Any) -> Any:
        return self._primitive.bind(*operands, **self._primitive.get_bind_params(self.settings))


def _hashable(value: Any) -> Hashable:
    try:
        hash(value)
    except TypeError:
        return id(value)
    return value


class Equation(NamedTuple):
    name: str
    operation: Operation
    operands: list[Any]
    """Variables, and NumPy arrays for literals."""
    results: list[Any]
    types: tuple[Type, ...]
    programs: list[Any]
    """The jaxprs that it runs."""
    has_effects: bool


class Program(NamedTuple):
    """A jaxpr. Its variables are one for each constant, then one for each input."""

    constants: list[Any]
    variables: list[Any]
    equations: Iterator[Equation]
    outputs: list[Any]


def read(traced: Any) -> Program:
    core = _core()
    jaxpr = traced if isinstance(traced, core.Jaxpr) else traced.jaxpr

    def atom(x: Any) -> Any:
        return np.asarray(x.val, x.aval.dtype) if isinstance(x, core.Literal) else x

    def equation(step: Any) -> Equation:
        called = [step.params[k] for k in ("jaxpr", "call_jaxpr") if k in step.params]
        # JAX has two kinds of checkpoint. The newer is one of its primitives written as a class.
        name, inner = step.primitive.name, step.params.get("_prim")
        if name == "remat2" or type(inner).__name__ == "RematTraced":
            name, called = "checkpoint", called or [inner.jaxpr]
        elif inner is not None:
            called = [inner]
        return Equation(
            name,
            Operation(step.primitive, step.params),
            [*map(atom, step.invars)],
            step.outvars,
            tuple(type_of(x.aval) for x in step.outvars),
            called or [*core.jaxprs_in_params(step.params)],
            bool(step.effects),
        )

    return Program(
        list(getattr(traced, "consts", ())),
        [*jaxpr.constvars, *jaxpr.invars],
        map(equation, jaxpr.eqns),
        [*map(atom, jaxpr.outvars)],
    )


@functools.cache
def _call_primitive() -> Any:
    call = _core().Primitive("gibbs_call")
    call.multiple_results = True
    call.def_abstract_eval(lambda *_, callee: [jax.core.ShapedArray(*t) for t in callee.results])
    return call


def mark_call(callee: Any, operands: Sequence[Any]) -> list[Any]:
    """Leave a call of `callee` in the jaxpr being traced, for a graph to pick up."""
    return _call_primitive().bind(*operands, callee=callee)


class Output(NamedTuple):
    points: tuple[int, ...]
    type: Type
    sources: Sequence[int]
    """The positions of the inputs whose leading axes it has, and whose sharding."""


class Deferred(Protocol):
    """A hashable function of arrays that has no derivative, and is traced for each platform."""

    def results(self, inputs: Sequence[jax.Array]) -> list[Output]:
        """From the shapes of the inputs alone."""

    def run(self, platform: str | None, *inputs: jax.Array) -> list[jax.Array]:
        """Its inputs are on no mesh: XLA carries their sharding through."""

    def mapped(
        self, inputs: Sequence[jax.Array], axes: Sequence[int | None]
    ) -> tuple[list[jax.Array], list[int | None]]:
        """The results under `vmap`, and their mapped axes."""

    def only(self, used: Sequence[bool]) -> "Deferred":
        """With fewer results."""


def deferred(function: Deferred, inputs: Sequence[jax.Array]) -> list[jax.Array]:
    return _deferred_primitive().bind(*inputs, function=function)


@functools.cache
def _deferred_primitive() -> Any:
    from jax.interpreters import batching, mlir, partial_eval

    def types(*inputs: Any, function: Deferred) -> list[Any]:
        like = max(inputs, key=lambda x: not x.sharding.mesh.empty)

        def one(points: tuple[int, ...], type: Type, sources: Sequence[int]) -> Any:
            specs = [inputs[i].sharding.spec for i in sources]
            axes = (next((s[n] for s in specs if s[n]), None) for n in range(len(points)))
            sharding = NamedSharding(like.sharding.mesh, PartitionSpec(*axes))
            shape = points + type.shape
            return like.update(shape=shape, dtype=type.dtype, weak_type=False, sharding=sharding)

        return [one(*result) for result in function.results(inputs)]

    def lower(platform: str | None, context: Any, *inputs: Any, function: Deferred) -> Any:
        with jax.sharding.use_abstract_mesh(jax.sharding.AbstractMesh((), ())):
            plain = [jax.core.ShapedArray(x.shape, x.dtype) for x in context.avals_in]
            rule = mlir.lower_fun(functools.partial(function.run, platform))
            return rule(context.replace(avals_in=plain), *inputs)

    def pruned(used: list[bool], *rest: Any) -> tuple[list[bool], Any]:
        step = rest[-1]  # Later versions of JAX put one more argument before it.
        if not all(used):
            outputs = [x for x, flag in zip(step.outvars, used, strict=True) if flag]
            step = step.replace(
                outvars=outputs, params={"function": step.params["function"].only(used)}
            )
        return [any(used)] * len(step.invars), step if any(used) else None

    primitive = _core().Primitive("gibbs_graph")
    primitive.multiple_results = True
    primitive.def_impl(lambda *inputs, function: function.run(None, *inputs))
    primitive.def_abstract_eval(types)
    batching.primitive_batchers[primitive] = lambda *x, function: function.mapped(*x)
    partial_eval.dce_rules[primitive] = pruned
    for platform in (None, "cpu", "cuda"):
        mlir.register_lowering(primitive, functools.partial(lower, platform), platform=platform)
    return primitive


OfArrays = Callable[..., list[jax.Array]]


def as_results_of(
    function: OfArrays, inputs: Sequence[jax.Array], results: Sequence[jax.Array]
) -> list[jax.Array]:
    """`results` as they are, with the derivatives of `function(*inputs)`, which they equal."""
    return _results_primitive().bind(*inputs, *results, function=function, count=len(inputs))


@functools.cache
def _results_primitive() -> Any:
    from jax.interpreters import ad, batching, mlir, partial_eval

    def results(*operands: Any, function: OfArrays, count: int) -> list[Any]:
        return list(operands[count:])

    def jvp(operands: Any, tangents: Any, *, function: OfArrays, count: int) -> Any:
        moving = [i for i, d in enumerate(tangents[:count]) if not isinstance(d, ad.Zero)]

        def of_moving(*moved: jax.Array) -> list[jax.Array]:
            replaced = dict(zip(moving, moved, strict=True))
            return function(*(replaced.get(i, operands[i]) for i in range(count)))

        return jax.jvp(of_moving, [operands[i] for i in moving], [tangents[i] for i in moving])

    def batched(operands: Any, axes: Any, *, function: OfArrays, count: int) -> Any:
        def on_batch(*inputs: jax.Array) -> list[jax.Array]:
            found = jax.vmap(lambda *x: tuple(function(*x)), tuple(axes[:count]), tuple(kept))
            return list(found(*inputs))

        kept = list(axes[count:])
        return as_results_of(on_batch, operands[:count], operands[count:]), kept

    def pruned(used: list[bool], *rest: Any) -> tuple[list[bool], Any]:
        step = rest[-1]
        whole, count = step.params["function"], step.params["count"]
        needed = [any(used)] * count + used
        if not all(used):
            step = step.replace(
                invars=[*compress(step.invars, needed)],
                outvars=[*compress(step.outvars, used)],
                params={"function": lambda *x: [*compress(whole(*x), used)], "count": count},
            )
        return needed, step if any(used) else None

    primitive = _core().Primitive("gibbs_results")
    primitive.multiple_results = True
    primitive.def_impl(results)
    primitive.def_abstract_eval(results)
    ad.primitive_jvps[primitive] = jvp
    batching.primitive_batchers[primitive] = batched
    partial_eval.dce_rules[primitive] = pruned
    mlir.register_lowering(primitive, lambda _, *x, **settings: results(*x, **settings))
    return primitive


Product = Callable[[jax.Array, jax.Array], jax.Array]


@functools.cache
def bilinear(product: Product) -> Product:
    """An elementwise product of arrays of one type, which is its own derivative and transpose."""
    from jax.interpreters import ad, batching, mlir

    def batched(factors: Any, axes: Any) -> tuple[jax.Array, int]:
        return primitive.bind(*jax.vmap(lambda *x: x, tuple(axes))(*factors)), 0

    primitive = _core().Primitive("gibbs_product")
    primitive.def_impl(product)
    primitive.def_abstract_eval(
        lambda *x: max(x, key=lambda x: not x.sharding.mesh.empty).update(weak_type=False)
    )
    ad.defbilinear(
        primitive,
        lambda back, _, y: primitive.bind(back, y),
        lambda back, x, _: primitive.bind(x, back),
    )
    batching.primitive_batchers[primitive] = batched
    mlir.register_lowering(primitive, mlir.lower_fun(product, multiple_results=False))
    return primitive.bind


def mapped(
    function: Callable[..., jax.Array], arrays: Sequence[jax.Array], dtype: np.dtype
) -> jax.Array:
    """A function of scalars on arrays of one shape, as XLA's `map`. Only for a `Deferred`."""
    return _map_primitive().bind(*arrays, function=function, dtype=dtype)


@functools.cache
def _map_primitive() -> Any:
    from jax.extend.mlir import ir
    from jax.extend.mlir.dialects import stablehlo
    from jax.interpreters import mlir

    def tensor(shape: Sequence[int], dtype: np.dtype) -> ir.Type:
        return ir.RankedTensorType.get(shape, mlir.dtype_to_ir_type(dtype))

    def lower(context: Any, *arrays: Any, function: Callable[..., jax.Array], dtype: Any) -> Any:
        shape = arrays[0].type.shape
        axes = ir.DenseI64ArrayAttr.get(list(range(len(shape))))
        operation = stablehlo.MapOp(tensor(shape, dtype), arrays, axes)
        rule = _elementwise_sharding(shape, len(arrays))
        operation.attributes["sdy.sharding_rule"] = ir.Attribute.parse(rule)
        result, *scalars = (
            jax.core.ShapedArray((), x.dtype) for x in (*context.avals_out, *context.avals_in)
        )
        body = operation.computation.blocks.append(*(tensor((), x.dtype) for x in scalars))
        with ir.InsertionPoint(body):
            inside = context.replace(avals_in=scalars, avals_out=[result])
            stablehlo.return_([*mlir.lower_fun(function, False)(inside, *body.arguments)])
        return operation.results

    primitive = _core().Primitive("gibbs_map")
    primitive.def_abstract_eval(lambda x, *_, function, dtype: jax.core.ShapedArray(x.shape, dtype))
    mlir.register_lowering(primitive, lower, cacheable=False)
    return primitive


def _elementwise_sharding(shape: Sequence[int], count: int) -> str:
    """XLA's partitioner has no rule for a map, and so would gather all shards on each device."""
    names = [chr(ord("i") + n) for n in range(len(shape))]
    one, sizes = f"[{', '.join(names)}]", ", ".join(map("{}={}".format, names, shape))
    return f"#sdy.op_sharding_rule<({', '.join([one] * count)})->({one}) {{{sizes}}}, custom>"


def is_tracer(value: Any) -> bool:
    return _is_tracer_class(type(value))  # type: ignore[arg-type]


@functools.cache
def _is_tracer_class(kind: type) -> bool:
    return any(x.__name__ == "Tracer" and x.__module__.startswith("jax") for x in kind.__mro__)


def in_transformation() -> bool:
    """Whether `jit`, `grad`, `vmap` or their like is tracing now; True if that cannot be told."""
    try:
        now = _core().get_opaque_trace_state()
        with jax.core.eval_context():
            return now != _core().get_opaque_trace_state()
    except (AttributeError, ImportError):
        return True


def vmap_holds_mesh_axis() -> bool:
    """Whether an enclosing `vmap` runs over an Explicit axis; False if that cannot be told."""
    try:
        from jax._src.core import get_axis_env

        return bool(get_axis_env().explicit_mesh_axis_names)
    except (AttributeError, ImportError):
        return False


def varying_axes(values: Sequence[Any]) -> frozenset[Any]:
    """The axes of an enclosing `shard_map` along which any of the values differs."""
    types = [jax.typeof(x) for x in values if is_tracer(x)]
    kinds = (getattr(t, "manual_axis_type", None) for t in types)
    return frozenset().union(*(getattr(kind, "varying", ()) for kind in kinds))


def vary(value: Any, axes: frozenset[Any]) -> Any:
    """`value`, typed as differing along `axes`."""
    missing = axes and axes - varying_axes([value])
    return lax.pcast(value, tuple(missing), to="varying") if missing else value


def batched_alike(values: Sequence[Any], others: Sequence[Any]) -> list[Any]:
    """`values`, made to seem to depend on `others` if those are on an Explicit mesh.

    Under `vmap`, JAX forgets to shard a constant that starts a loop or is stacked.
    """
    traced = [*filter(is_tracer, others)]
    if not any(jax.typeof(x).sharding.mesh.explicit_axes for x in traced):
        return list(values)
    link = functools.reduce(jnp.logical_or, (jnp.any(x == x) for x in traced))
    return [jnp.where(link, x, x) for x in values]


def clear_with_jax(cache: Any) -> None:
    """Have `jax.clear_caches()` call `cache.cache_clear()`."""
    with contextlib.suppress(ImportError):
        from jax.extend.backend import register_backend_cache

        register_backend_cache(cache, "gibbs")


@functools.cache
def cpu(waits: bool) -> Any:
    """A CPU device. One that `waits` runs a program on the calling thread.

    The other kind hands all but the cheapest to a second thread, which takes longer than a cast.
    """
    try:
        from jaxlib.xla_client import make_cpu_client

        client: Any = make_cpu_client(asynchronous=not waits, num_devices=1)
        return client.devices()[0]
    except (ImportError, TypeError):
        return jax.local_devices(backend="cpu")[0]


def on_device(device: Any) -> Any:
    """The sharding of an array that lies whole on `device`."""
    make = getattr(jax.sharding, "make_single_device_sharding", None)
    return (make or jax.sharding.SingleDeviceSharding)(device)


def maps_numpy(value: object) -> bool:
    """Whether `vmap` has put a bare NumPy array in this tracer, which `custom_jvp` cannot stage."""
    if not is_tracer(value):
        return False
    inside = getattr(value, "primal", None)
    if hasattr(value, "batch_dim"):
        inside = getattr(value, "val", None)
    return isinstance(inside, np.ndarray) or maps_numpy(inside)


def compile_options() -> bytes:
    """All that XLA will be told, by JAX's settings and by its own flags."""
    from jax.extend.backend import get_compile_options

    return get_compile_options(1, 1).SerializeAsString()


def to_bytes(compiled: jax.stages.Compiled) -> bytes:
    from jax.experimental.serialize_executable import serialize

    return serialize(compiled)[0]


def from_bytes(
    code: bytes, inputs: object, outputs: object, device: jax.Device
) -> jax.stages.Compiled:
    """`inputs` and `outputs` are the structures of its arguments and results."""
    from jax.experimental.serialize_executable import deserialize_and_load

    return deserialize_and_load(
        code, inputs, outputs, backend=device.client, execution_devices=[device]
    )
