"""The `pointwise` decorator: a formula for one state becomes a public function of arrays."""

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, TypeVar, cast

from .definition import Definition
from .dispatch import Call
from .kernel import FreshWater

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


def pointwise(
    *labels: str | Callable[..., Sequence[str]],
    fresh_water: FreshWater | Callable[..., FreshWater] = FreshWater.LIMIT,
    options: Sequence[str] = (),
    check: Callable[..., None] | None = None,
    lowest_salinity: float | None = None,
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Give a function or method of scalars the behaviour that every public function promises.

    `labels` say what each result is (see `quantity`). They, and `fresh_water`, may also be a
    function of the model and the options. `options` names the arguments that are not numbers.
    `check` sees the arguments when they are not traced, and may raise. Below `lowest_salinity`,
    by default the model's or else 0, results are NaN. A method written as `(self, *state)`
    takes the arguments that its class lists in `state_names`.
    """

    def decorate(body: Callable[..., Any]) -> Any:
        definition = Definition(body, labels, fresh_water, tuple(options), check, lowest_salinity)
        if definition.is_method:
            return _Method(definition)
        return as_function(Call(definition, None), body.__name__, body.__module__)

    return decorate


def as_function(
    call: Callable[..., Any], name: str, module: str, doc: str | None = None
) -> Callable[..., Any]:
    """A pointwise method of some model as a plain function, which pickles by its name."""

    def function(*args: Any, **kwargs: Any) -> Any:
        return call(*args, **kwargs)

    functools.update_wrapper(function, call, assigned=("__doc__",), updated=())
    function.__name__ = function.__qualname__ = name
    function.__module__, function.__doc__ = module, doc or call.__doc__
    cast(Any, function).__signature__ = inspect.signature(call)
    return function


def is_function_of(model: Any, name: str, arguments: Sequence[str]) -> bool:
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
        self.__doc__ = definition.body.__doc__

    def __get__(self, model: Any, owner: type | None = None) -> Any:
        return self if model is None else Call.bind(self.definition, model)

    def __call__(self, model: Any, *args: Any, **kwargs: Any) -> Any:
        return Call.bind(self.definition, model)(*args, **kwargs)
