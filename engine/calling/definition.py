"""A decorated function or method, and the kernel that it makes with a model."""

import functools
import inspect
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..calculus.context import as_scalar, in_precision, is_graph
from ..calculus.memory import memory
from ..calculus.models import Skeleton, afresh, is_ours, split, trace_model
from ..calculus.values import fresh_water_floor
from .graphed import GraphKernel, graphs_work
from .kernel import FreshWater, Kernel, Layout
from .plain import PlainFormula, PlainKernel

SALINITY_NAMES = frozenset({"S", "SA", "SA1", "SA2", "SA_bulk", "SA_ref", "SA_seaice"})
"""Arguments with these names, or with those that a model lists as `solutes`, give NaN below the
lowest salinity, and their limit at zero."""


class Form(NamedTuple):
    """The numeric arguments that a call gives, and the values of its options.

    The defaults of the rest are compiled in, so that p_ref = 0, say, drops every term in pressure.
    """

    names: tuple[str, ...]
    options: tuple[tuple[str, Hashable], ...]


class Traced(NamedTuple):
    kernel: Kernel
    captured: Sequence[Any]
    """Outer tracers that the code closed over: the kernel's leading inputs."""
    structure: Any
    is_closed: bool
    """Whether it holds no tracer at all."""


@dataclass(frozen=True, eq=False)
class Definition:
    body: Callable[..., Any]
    labels: Sequence[Any]
    fresh_water: FreshWater | Callable[..., FreshWater]
    options: tuple[str, ...]
    check: Callable[..., None] | None
    lowest_salinity: float | None

    @functools.cached_property
    def is_method(self) -> bool:
        return next(iter(inspect.signature(self.body).parameters), None) == "self"

    @functools.cached_property
    def description(self) -> str | None:
        """What names it in every process; None for a user's code."""
        body, labels = self.body, [x for x in self.labels if isinstance(x, str)]
        named = (body.__module__, body.__qualname__, body.__name__, labels, self.lowest_salinity)
        return repr(named) if is_ours(body) else None

    def signature(self, model: Any) -> inspect.Signature:
        """The signature as a caller sees it: without `self`, and with `*state` spelled out."""
        state_names = tuple(getattr(type(model), "state_names", ()))

        def make() -> inspect.Signature:
            written, shown = inspect.signature(self.body), []
            for parameter in list(written.parameters.values())[self.is_method :]:
                if parameter.kind is parameter.VAR_POSITIONAL:
                    kind = parameter.POSITIONAL_OR_KEYWORD
                    shown += [parameter.replace(name=n, kind=kind) for n in state_names]
                else:
                    shown.append(parameter)
            return written.replace(parameters=shown)

        return memory.by_value((self, state_names), make)

    def behaviour(self, model: Any, **options: Any) -> FreshWater:
        found = self.fresh_water
        return found(model, **options) if callable(found) else found

    def run(self, model: Any, scalars: Sequence[Any], form: Any) -> Any:
        given = dict(zip(form.names, scalars, strict=True))
        state = [
            given[name] if name in given else _scalar(model, name, parameter.default)
            for name, parameter in self.signature(model).parameters.items()
            if name not in self.options
        ]
        return self.body(*([model] if self.is_method else []), *state, **dict(form.options))

    def within_formula(self, model: Any, values: Sequence[Any], form: Form, dtype: np.dtype) -> Any:
        """A call from another formula, whose own caller deals with bad points."""
        scalars = [_scalar(model, *pair) for pair in zip(form.names, values, strict=True)]
        if not is_graph():
            return self.run(model, scalars, form)
        skeleton, parameters = split(model)
        closure = self._closure(skeleton, parameters, form, dtype)
        return closure(*(in_precision(x, dtype) for x in parameters), *scalars)

    def traced(self, model: Any, state: Sequence[Any], form: Form, dtype: np.dtype) -> Traced:
        """By a graph if that can hold it, else by the plain path."""
        skeleton, parameters = split(model)
        if graphs_work():
            try:
                with afresh():
                    closure = self._closure(skeleton, parameters, form, dtype)
            except Exception:  # If the fault is the user's, the plain path raises it again.
                if self.description and skeleton.is_ours:
                    raise
            else:
                key = closure.formula, self._layout(model, form, [*closure.captured, *parameters])
                kernel = memory.by_value(key, lambda: GraphKernel(*key))
                return Traced(kernel, closure.captured, closure.structure, not closure.captured)

        def function(*inputs: Any) -> Any:
            first = len(inputs) - len(form.names)
            return self.run(skeleton.fill(inputs[:first]), inputs[first:], form)

        plain = PlainFormula(function, parameters, state, dtype)
        layout = self._layout(model, form, [*plain.captured, *parameters])
        return Traced(PlainKernel(plain, layout), plain.captured, plain.structure, plain.is_closed)

    def _closure(self, skeleton: Skeleton, parameters: Any, form: Form, dtype: np.dtype) -> Any:
        count, ours = len(form.names), self.description is not None
        return trace_model(self.run, skeleton, parameters, count, dtype, form, ours)

    def _layout(self, model: Any, form: Form, parameters: Sequence[Any]) -> Layout:
        first, lowest = len(parameters), self.lowest_salinity
        return Layout(
            first,
            tuple(first + i for i, name in enumerate(form.names) if _is_salinity(model, name)),
            self.behaviour(model, **dict(form.options)),
            getattr(model, "lowest_salinity", 0.0) if lowest is None else lowest,
            self.description is not None and split(model)[0].is_ours,
        )


def _is_salinity(model: Any, name: str) -> bool:
    return name in SALINITY_NAMES or name in getattr(model, "solutes", ())


def _scalar(model: Any, name: str, value: Any) -> Any:
    if value is None:
        return None
    scalar = as_scalar(value)
    if isinstance(value, int | float) and not value and _is_salinity(model, name):
        return as_scalar(fresh_water_floor(scalar))
    return scalar
