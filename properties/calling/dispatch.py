"""One call of a pointwise function: bind its arguments and take the path that suits them."""

import functools
import inspect
import sys
import weakref
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import jax
import numpy as np

from ..calculus.derivative import trace_model
from ..calculus.formula import Closure, as_scalar, in_precision, tracing_precision
from ..calculus.models import Skeleton, is_constant, split
from ..calculus.values import fresh_water_floor
from . import arguments as kinds
from .host import HostKernel
from .kernel import FreshWater, Kernel, Layout
from .labelled import apply_labelled, is_labelled
from .quantities import Quantity, quantity

SALINITY_NAMES = frozenset({"S", "SA", "SA1", "SA2", "SA_bulk", "SA_ref", "SA_seaice"})
"""Arguments with these names give NaN if negative, and the fresh-water limit at zero."""

_FLOAT64 = np.dtype(np.float64)
_NUMBERS = frozenset({float, int, np.float64})
_kernels: weakref.WeakKeyDictionary[Closure, dict[Layout, tuple[Kernel, HostKernel]]]
_kernels = weakref.WeakKeyDictionary()

Options = tuple[tuple[str, Hashable], ...]


@dataclass(frozen=True, eq=False)
class Definition:
    """A decorated function or method."""

    body: Callable[..., Any]
    labels: Sequence[Any]
    fresh_water: FreshWater | Callable[..., FreshWater]
    options: tuple[str, ...]
    check: Callable[..., None] | None
    _signatures: dict[Any, inspect.Signature] = field(default_factory=dict)

    @functools.cached_property
    def is_method(self) -> bool:
        return next(iter(inspect.signature(self.body).parameters), None) == "self"

    def signature(self, model: Any) -> inspect.Signature:
        """The signature as a caller sees it: without `self`, and with `*state` spelled out."""
        if type(model) not in self._signatures:
            written = inspect.signature(self.body)
            shown = []
            for parameter in list(written.parameters.values())[self.is_method :]:
                if parameter.kind is parameter.VAR_POSITIONAL:
                    kind = parameter.POSITIONAL_OR_KEYWORD
                    shown += [parameter.replace(name=n, kind=kind) for n in model.state_names]
                else:
                    shown.append(parameter)
            self._signatures[type(model)] = written.replace(parameters=shown)
        return self._signatures[type(model)]

    def run(self, model: Any, scalars: Sequence[Any], options: Options) -> Any:
        return self.body(*([model] if self.is_method else []), *scalars, **dict(options))


class _Prepared(NamedTuple):
    closure: Closure
    kernel: Kernel
    host: HostKernel


class Call:
    """A definition bound to its model (None for a plain function)."""

    def __init__(self, definition: Definition, model: Any) -> None:
        self._definition, self._model = definition, model
        self.__signature__ = definition.signature(model)
        self.__name__, self.__doc__ = definition.body.__name__, definition.body.__doc__
        self._names = [n for n in self.__signature__.parameters if n not in definition.options]
        self._for_numbers: dict[int, _Prepared] = {}

    @classmethod
    def bind(cls, definition: Definition, model: Any) -> "Call":
        """The same object each time for a model that cannot change, so that `jax.jit` knows it."""
        known = _bound.get((definition, id(model)))
        if known is not None:
            return known
        call = cls(definition, model)
        if is_constant(model):
            if len(_bound) >= _MOST_BOUND:
                _bound.clear()
            _bound[definition, id(model)] = call
        return call

    def __repr__(self) -> str:
        owner = "" if self._model is None else f"{type(self._model).__name__}."
        return f"<{owner}{self.__name__}({', '.join(self.__signature__.parameters)})>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._model is not None:
            return getattr, (self._model, self.__name__)
        return _find, (self._definition.body.__module__, self.__name__)

    def labels(self, **options: Any) -> Sequence[str]:
        labels = self._definition.labels
        return labels[0](self._model, **options) if callable(labels[0]) else labels

    def quantities(self, **options: Any) -> list[Quantity]:
        """What each result is."""
        medium = getattr(self._model, "medium", "seawater")
        return [quantity(label, medium) for label in self.labels(**options)]

    def fresh_water(self, **options: Any) -> FreshWater:
        behaviour = self._definition.fresh_water
        return behaviour(self._model, **options) if callable(behaviour) else behaviour

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        prepared = None if kwargs else self._for_numbers.get(len(args))
        if prepared and _NUMBERS.issuperset(map(type, args)) and tracing_precision() is None:
            return prepared.closure.structure.unflatten(prepared.host.at_point(args))
        try:
            bound = self.__signature__.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{self!r}: {error}".replace("<", "").replace(">", "")) from None
        given = {name: bound.arguments[name] for name in self._names if name in bound.arguments}
        bound.apply_defaults()
        options = tuple((n, _frozen(bound.arguments[n])) for n in self._definition.options)
        if (dtype := tracing_precision()) and all(np.ndim(x) == 0 for x in given.values()):
            return self._within_formula(bound.arguments, options, dtype)
        result = self.apply(given, options)
        plain = not (kwargs or options or self._definition.check)
        if plain and _NUMBERS.issuperset(map(type, args)) and is_constant(self._model):
            prepared = self._prepare(split(self._model)[0], [], given, options, _FLOAT64)
            if not prepared.closure.captured:
                self._for_numbers[len(args)] = prepared
        return result

    def apply(self, given: dict[str, Any], options: Options) -> Any:
        """The result for numeric arguments of any kind."""
        values = list(given.values())
        skeleton, parameters = split(self._model)
        traced = kinds.is_traced([*values, *parameters])
        if not traced and any(map(is_labelled, values)):
            return self._apply_labelled(given, options)
        if not traced and self._definition.check:
            self._definition.check(**{n: kinds.as_numpy(x, n) for n, x in given.items()})
        if not (traced or any(map(kinds.holds_jax, values))):
            return self._apply_numpy(skeleton, parameters, given, options)
        return self._apply_jax(skeleton, parameters, given, options)

    def _within_formula(self, arguments: dict[str, Any], options: Options, dtype: np.dtype) -> Any:
        """A call from another formula, whose own caller deals with bad points."""
        skeleton, parameters = split(self._model)
        scalars = [as_scalar(arguments[name]) for name in self._names]
        for i, name in enumerate(self._names):
            if name in SALINITY_NAMES and type(arguments[name]) in _NUMBERS and not arguments[name]:
                scalars[i] = as_scalar(fresh_water_floor(scalars[i]))
        closure = self._closure(skeleton, parameters, options, dtype)
        return closure(*map(in_precision, parameters), *scalars)

    def _apply_jax(
        self, skeleton: Skeleton, parameters: list[Any], given: dict[str, Any], options: Options
    ) -> Any:
        operands = [kinds.as_jax_operand(x, name) for name, x in given.items()]
        kinds.check_shapes(list(given), operands)
        dtype = kinds.working_precision(operands, parameters)
        closure, kernel, _ = self._prepare(skeleton, parameters, given, options, dtype)
        operands = [
            x.astype(dtype, copy=False) if isinstance(x, np.ndarray) else x for x in operands
        ]
        return closure.structure.unflatten(kernel(*closure.captured, *parameters, *operands))

    def _apply_numpy(
        self, skeleton: Skeleton, parameters: list[Any], given: dict[str, Any], options: Options
    ) -> Any:
        arrays = [kinds.as_numpy(x, name) for name, x in given.items()]
        kinds.check_shapes(list(given), arrays)
        closure, kernel, host = self._prepare(skeleton, parameters, given, options, _FLOAT64)
        if closure.captured:  # The potential closes over something that is being traced.
            return self._apply_jax(skeleton, parameters, given, options)
        results = host(arrays, parameters)
        return closure.structure.unflatten(
            [kinds.mask_like(r, list(given.values())) for r in results]
        )

    def _apply_labelled(self, given: dict[str, Any], options: Options) -> Any:
        closure = self._closure(*split(self._model), options, _FLOAT64)
        evaluate = functools.partial(_evaluate_block, self, list(given), options)
        quantities = self.quantities(**dict(options))
        dtype = closure.formula.result_dtype
        results = apply_labelled(evaluate, list(given.values()), quantities, dtype)
        return closure.structure.unflatten(results)

    def _closure(
        self, skeleton: Skeleton, parameters: list[Any], options: Options, dtype: np.dtype
    ) -> Closure:
        run, count = self._definition.run, len(self._names)
        return trace_model(run, skeleton, parameters, count, dtype, options)

    def _prepare(
        self,
        skeleton: Skeleton,
        parameters: list[Any],
        given: dict[str, Any],
        options: Options,
        dtype: np.dtype,
    ) -> _Prepared:
        closure = self._closure(skeleton, parameters, options, dtype)
        first = len(closure.captured) + len(parameters)
        declared = self.__signature__.parameters
        layout = Layout(
            first,
            # A default is compiled in, so that p_ref = 0, say, drops every term in pressure.
            tuple(None if name in given else declared[name].default for name in self._names),
            tuple(first + i for i, name in enumerate(self._names) if name in SALINITY_NAMES),
            self.fresh_water(**dict(options)),
        )
        kernels = _kernels.setdefault(closure, {})
        if layout not in kernels:
            kernel = Kernel(closure.formula, layout)
            kernels[layout] = kernel, HostKernel(kernel)
        return _Prepared(closure, *kernels[layout])


_MOST_BOUND = 4096
_bound: dict[tuple[Definition, int], Call] = {}


def _frozen(option: Any) -> Hashable:
    return tuple(option) if isinstance(option, list | np.ndarray) else option


def _find(module: str, name: str) -> Any:
    __import__(module)
    return getattr(sys.modules[module], name).__wrapped__


def _evaluate_block(call: Call, names: list[str], options: Options, *arrays: Any) -> Any:
    """What xarray, Dask or pandas runs on plain arrays, perhaps in another process."""
    given = {name: kinds.as_numpy(x, name) for name, x in zip(names, arrays, strict=True)}
    results = jax.tree.leaves(call.apply(given, options))
    return tuple(results) if len(results) > 1 else results[0]
