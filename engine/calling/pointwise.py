"""The `pointwise` decorator: a formula for one state becomes a public function of arrays."""

import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from types import FunctionType
from typing import TypeVar, cast

import jax
import numpy as np

from ..calculus import context
from ..calculus.formula import Order
from ..calculus.memory import memory
from ..calculus.models import bound_once
from ..calculus.values import Real
from .definition import Definition, Form
from .dispatch import Request
from .kernel import FreshWater
from .mistaken_units import is_usual
from .quantities import Quantity, quantity
from .units import in_right_units, unit_to_check, without_units

Function = TypeVar("Function", bound=Callable[..., object])


def pointwise(
    *labels: str | Callable[..., Sequence[str]],
    fresh_water: FreshWater | Callable[..., FreshWater] = FreshWater.LIMIT,
    options: Sequence[str] = (),
    check: Callable[..., None] | None = None,
    lowest_salinity: float | None = None,
    undershoots: Mapping[str, float] | None = None,
) -> Callable[[Function], Function]:
    """Give a function or method of scalars the behaviour that every public function promises.

    `labels` say what each result is: "name [units]", then any CF standard name. They, and
    `fresh_water`, may also be a function of the model and the options. `options` names the
    arguments that are not numbers. `check` sees the arguments when they are not traced, and may
    raise. Below `lowest_salinity`, by default the model's or else 0, results are NaN. But a
    solute in `undershoots`, by default the model's, counts as 0 down to the value given there. A
    method written as `(self, *state)` takes the arguments that its class lists in `state_names`.
    """

    def decorate(body: Function) -> Function:
        definition = Definition(
            body, labels, fresh_water, tuple(options), check, lowest_salinity, undershoots or {}
        )
        if definition.is_method:
            return cast(Function, _Method(definition))
        call = Call(definition, None)

        @functools.wraps(body)  # A plain function pickles by its name.
        def function(*args: Real, **kwargs: object) -> object:
            return call(*args, **kwargs)

        function.__wrapped__ = call
        return cast(Function, function)

    return decorate


def is_pointwise(function: object) -> bool:
    """Whether it is a pointwise function, or such a method of some model."""
    return isinstance(function, Call) or isinstance(getattr(function, "__wrapped__", None), Call)


def call_of(function: object) -> "Call":
    """What lies behind a function that `is_pointwise`."""
    return function if isinstance(function, Call) else vars(function)["__wrapped__"]


def is_function_of(model: object, name: str, arguments: Sequence[str]) -> bool:
    """Whether `name` is a pointwise method of `model` that requires exactly these arguments."""
    method = inspect.getattr_static(model, name)
    if not isinstance(method, _Method):
        return False
    parameters = method.definition.signature(model).parameters.values()
    return [p.name for p in parameters if p.default is p.empty] == list(arguments)


class _Method:
    """Binds a definition to a model once. Equinox's own binding costs more than a whole call."""

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        functools.update_wrapper(self, definition.body)

    def __get__(self, model: object, owner: type | None = None) -> "_Method | Call":
        return self if model is None else Call.bind(self.definition, model)

    def __call__(self, model: object, /, *args: Real, **kwargs: object) -> object:
        return Call.bind(self.definition, model)(*args, **kwargs)


class Call:
    """A definition bound to its model (None for a plain function): a pytree of that model."""

    def __init__(self, definition: Definition, model: object) -> None:
        self.definition, self.model = definition, model
        self.__name__, self.__doc__ = definition.body.__name__, definition.body.__doc__

    @classmethod
    def bind(cls, definition: Definition, model: object) -> "Call":
        return bound_once(definition, model, lambda: cls(definition, model))

    def __call__(self, *args: Real, **kwargs: object) -> object:
        if not (kwargs or context.now()) and (known := memory.of(self).get(len(args))):
            host, units = known
            if (result := host.at_once(args)) is not None:
                if not all(map(is_usual, args, units)):
                    self._in_units(dict(zip(self.__signature__.parameters, args, strict=False)))
                return result
        try:
            bound = self.__signature__.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{self!r}: {error}".replace("<", "").replace(">", "")) from None
        options, declared = self.definition.options, bound.signature.parameters
        given = {
            name: x
            for name, x in bound.arguments.items()
            if name not in options and not (x is None and declared[name].default is None)
        }
        if options:
            bound.apply_defaults()
        form = Form(tuple(given), tuple((n, _frozen(bound.arguments[n])) for n in options))
        request = Request(self, form)
        result = request.apply(self._in_units(given))
        if request.shortcut and not kwargs and len(args) == len(given):
            checked = given if self.definition.checks_units else ()
            units = [unit_to_check(name, self._argument_units) for name in checked]
            memory.of(self)[len(args)] = request.shortcut, units
        return result

    @property
    def _argument_units(self) -> Mapping[str, str]:
        return getattr(self.model, "argument_units", {})

    def _in_units(self, given: Mapping[str, Real]) -> list[Real]:
        if context.now() or not self.definition.checks_units:
            return without_units(given, self._argument_units)
        return in_right_units(given, self._argument_units, getattr(self.model, "coldest", np.inf))

    def once(self, state: Sequence[float], orders: Sequence[Order]) -> np.ndarray:
        """Each derivative of every result at one state, for a model with no JAX coefficients.

        It runs an operation at a time, which at one point is quicker than compiling.
        """
        form, dtype = Form(tuple(self.__signature__.parameters), ()), np.dtype(np.float64)
        with context.only_precision(dtype):
            kernel = Request(self, form).traced(state, dtype).kernel
            return np.array(kernel.evaluate(False, tuple(orders), *map(jax.numpy.float64, state)))

    def labels(self, **options: object) -> Sequence[str]:
        labels = self.definition.labels or [f"{self.__name__} [unknown]"]
        return labels[0](self.model, **options) if callable(labels[0]) else labels

    def quantities(self, **options: object) -> list[Quantity]:
        """What each result is."""
        medium = getattr(self.model, "medium", "seawater")
        return [quantity(label, medium) for label in self.labels(**options)]

    def fresh_water(self, **options: object) -> FreshWater:
        return self.definition.behaviour(self.model, **options)

    @property
    def description(self) -> str | None:
        return self.definition.description

    @property
    def __signature__(self) -> inspect.Signature:
        return self.definition.signature(self.model)

    @property
    def __wrapped__(self) -> Callable[..., object]:
        """By this `inspect` finds the source."""
        return self.definition.body

    def __repr__(self) -> str:
        owner = "" if self.model is None else f"{type(self.model).__name__}."
        return f"<{owner}{self.__name__}({', '.join(self.__signature__.parameters)})>"

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        if self.model is not None:
            return getattr, (self.model, self.__name__)
        body = self.definition.body
        function = getattr(sys.modules.get(body.__module__), self.__name__, None)
        if not is_pointwise(function) or call_of(function).definition.body is not body:
            return Call, (self.definition, None)
        if body.__module__ != "__main__":
            return call_of, (function,)
        portable = call_of(function).portable_body
        return Call, (dataclasses.replace(self.definition, body=portable), None)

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


jax.tree_util.register_pytree_with_keys(
    Call,
    lambda call: ([(jax.tree_util.GetAttrKey("model"), call.model)], call.definition),
    lambda definition, children: Call(definition, *children),
)


def _frozen(option: object) -> Hashable:
    return tuple(option) if isinstance(option, list | np.ndarray) else option
