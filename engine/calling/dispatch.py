"""One call of a pointwise function: bind its arguments and take the path that suits them."""

import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable, Hashable, Sequence
from types import FunctionType
from typing import Any, TypeVar

import jax
import numpy as np

from ..calculus import context
from ..calculus.internals import in_transformation
from ..calculus.memory import memory
from ..calculus.models import remembered, split
from ..calculus.pristine import is_sealed
from . import arguments as kinds
from .definition import Definition, Form, Traced
from .graphed import graphs_work
from .host import HostFunction
from .kernel import FreshWater
from .labelled import apply_labelled, is_labelled
from .quantities import Quantity, quantity
from .units import without_units

Value = TypeVar("Value")

_FLOAT64 = np.dtype(np.float64)


class Call:
    """A definition bound to its model (None for a plain function): a pytree of that model."""

    def __init__(self, definition: Definition, model: Any) -> None:
        self.definition, self.model = definition, model
        self.__name__, self.__doc__ = definition.body.__name__, definition.body.__doc__

    @classmethod
    def bind(cls, definition: Definition, model: Any) -> "Call":
        """The same object each time for a model that cannot change, so that `jax.jit` knows it."""
        skeleton, parameters = split(model)
        if parameters or not skeleton.is_frozen:
            return cls(definition, model)
        return memory.by_value((definition, id(model)), lambda: cls(definition, model))

    @property
    def __signature__(self) -> inspect.Signature:
        return self.definition.signature(self.model)

    @property
    def description(self) -> str | None:
        return self.definition.description

    def __repr__(self) -> str:
        owner = "" if self.model is None else f"{type(self.model).__name__}."
        return f"<{owner}{self.__name__}({', '.join(self.__signature__.parameters)})>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self.model is not None:
            return _rebind, (self.model, self.__name__, self._lowest)
        body = self.definition.body
        function = getattr(sys.modules.get(body.__module__), self.__name__, None)
        named = getattr(function, "__wrapped__", None)
        if not isinstance(named, Call) or named.definition.body is not body:
            return Call, (self.definition, None)
        if body.__module__ != "__main__":
            return _find, (body.__module__, self.__name__, self._lowest)
        return Call, (dataclasses.replace(self.definition, body=named.portable_body), None)

    @functools.cached_property
    def portable_body(self) -> Callable[..., object]:
        """A script's code, which cloudpickle sends whole, under a name by which pickle finds it."""
        body = self.definition.body
        copy = FunctionType(
            body.__code__, body.__globals__, body.__name__, body.__defaults__, body.__closure__
        )
        functools.update_wrapper(copy, body)
        copy.__kwdefaults__ = body.__kwdefaults__
        copy.__qualname__ = f"{self.__name__}.__wrapped__.portable_body"
        return copy

    @property
    def _lowest(self) -> float | None:
        return self.definition.lowest_salinity

    def down_to(self, lowest_salinity: float | None) -> "Call":
        """The same function, for salinities down to this one."""
        if lowest_salinity == self._lowest:
            return self
        make = functools.partial(
            dataclasses.replace, self.definition, lowest_salinity=lowest_salinity
        )
        return Call(memory.by_value((self.definition, lowest_salinity), make), self.model)

    def labels(self, **options: Any) -> Sequence[str]:
        labels = self.definition.labels or [f"{self.__name__} [unknown]"]
        return labels[0](self.model, **options) if callable(labels[0]) else labels

    def quantities(self, **options: Any) -> list[Quantity]:
        """What each result is."""
        medium = getattr(self.model, "medium", "seawater")
        return [quantity(label, medium) for label in self.labels(**options)]

    def fresh_water(self, **options: Any) -> FreshWater:
        return self.definition.behaviour(self.model, **options)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        tracing = context.now()
        if not (kwargs or tracing) and (host := memory.of(self).get(len(args))):
            if (result := host.at_once(args)) is not None:
                return result
        try:
            bound = self.__signature__.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{self!r}: {error}".replace("<", "").replace(">", "")) from None
        option_names = self.definition.options
        declared = bound.signature.parameters
        given = {
            name: x
            for name, x in bound.arguments.items()
            if name not in option_names and not (x is None and declared[name].default is None)
        }
        if option_names:
            bound.apply_defaults()
        form = Form(tuple(given), tuple((n, _frozen(bound.arguments[n])) for n in option_names))
        values = without_units(given, getattr(self.model, "argument_units", {}))
        if tracing and all(np.ndim(x) == 0 for x in values):
            return self.definition.within_formula(self.model, values, form, tracing.dtype)
        return self.apply(
            values, form, len(args) if not kwargs and len(args) == len(given) else None
        )

    def apply(self, values: Sequence[Any], form: Form, positional: int | None = None) -> Any:
        """The result for numeric arguments of any kind."""
        skeleton, parameters = split(self.model)
        if kinds.is_traced([*values, *parameters]):
            return self._apply_jax(values, form)
        if any(map(is_labelled, values)):
            return self._apply_labelled(values, form)
        if check := self.definition.check:
            check(**dict(zip(form.names, map(kinds.as_numpy, values, form.names), strict=True)))
        host = None if any(map(kinds.holds_jax, values)) else self._host(form)
        if host is None:
            return self._apply_jax(values, form)
        arrays = [*map(kinds.as_numpy, values, form.names)]
        kinds.check_shapes(form.names, arrays)
        results = host(arrays, parameters)
        if positional and self.description and skeleton.is_frozen and not (parameters or check):
            if not form.options:
                memory.of(self)[positional] = host
        return host.structure.unflatten([kinds.mask_like(x, values) for x in results])

    def once(self, state: Sequence[float], orders: Sequence[tuple[int, ...]]) -> np.ndarray:
        """Each derivative of every result at one state, for a model with no JAX coefficients.

        It runs an operation at a time, which at one point is quicker than compiling.
        """
        form = Form(tuple(self.__signature__.parameters), ())
        with context.only_precision(_FLOAT64):
            kernel = self.definition.traced(self.model, state, form, _FLOAT64).kernel
            return np.array(kernel.evaluate(False, tuple(orders), *map(jax.numpy.float64, state)))

    def _apply_jax(self, values: Sequence[Any], form: Form) -> Any:
        operands, parameters = (
            [*map(kinds.as_jax_operand, values, form.names)],
            split(self.model)[1],
        )
        kinds.check_shapes(form.names, operands)
        dtype = kinds.working_precision(operands, parameters)
        kernel, captured, structure, _ = self._remembered(
            (form, dtype),
            lambda: self.definition.traced(self.model, operands, form, dtype),
            by_value=graphs_work() or not in_transformation(),  # A plain trace suits one mesh.
        )
        operands = [x.astype(dtype) if isinstance(x, np.ndarray) else x for x in operands]
        return structure.unflatten(kernel(*captured, *parameters, *operands))

    def _apply_labelled(self, values: Sequence[Any], form: Form) -> Any:
        host = self._host(form)
        if host is None:
            return self._apply_jax(values, form)
        dtypes = [x.dtype for x in host([np.empty(0)] * len(values), split(self.model)[1])]
        evaluate = functools.partial(_evaluate_block, self, form)
        quantities = self.quantities(**dict(form.options))
        return host.structure.unflatten(apply_labelled(evaluate, values, quantities, dtypes))

    def _host(self, form: Form) -> HostFunction | None:
        """None if the potential closes over something that is being traced."""
        definition, model = self.definition, self.model
        skeleton = split(model)[0]

        def trace() -> Traced:
            return definition.traced(model, [0.0] * len(form.names), form, _FLOAT64)

        def make() -> HostFunction | None:
            if self.description and skeleton.is_frozen and is_sealed(definition, model):
                return HostFunction(trace, repr((self.description, skeleton.name, form)))
            traced = trace()
            if not traced.is_closed:
                return None
            key = (HostFunction, traced.kernel, traced.structure)
            return memory.by_value(key, lambda: HostFunction(lambda: traced))

        return self._remembered(form, make, by_value=True)

    def _remembered(self, key: Hashable, make: Callable[[], Value], by_value: bool) -> Value:
        owner = self if self.model is None else self.model
        by_value = by_value and bool(self.description)
        return remembered(owner, self.model, (self.definition, key), make, by_value)


jax.tree_util.register_pytree_with_keys(
    Call,
    lambda call: ([(jax.tree_util.GetAttrKey("model"), call.model)], call.definition),
    lambda definition, children: Call(definition, *children),
)


def _frozen(option: Any) -> Hashable:
    return tuple(option) if isinstance(option, list | np.ndarray) else option


def _find(module: str, name: str, lowest_salinity: float | None = None) -> Any:
    __import__(module)
    return getattr(sys.modules[module], name).__wrapped__.down_to(lowest_salinity)


def _rebind(model: Any, name: str, lowest_salinity: float | None) -> Any:
    return getattr(model, name).down_to(lowest_salinity)


def _evaluate_block(call: Call, form: Form, *blocks: Any) -> Any:
    """What xarray, Dask or pandas runs on plain arrays, perhaps in another process."""
    results = jax.tree.leaves(call.apply([*map(kinds.as_numpy, blocks, form.names)], form))
    return tuple(results) if len(results) > 1 else results[0]
