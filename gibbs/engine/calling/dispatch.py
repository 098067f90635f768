"""One call of a pointwise function takes the route that suits its kind of array."""

import math
import threading
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from numbers import Number
from typing import NamedTuple, Protocol

import jax
import numpy as np
from jax import Array
from jax.tree_util import PyTreeDef

from ..calculus.values import Real, Result
from ..graph import context
from ..graph.cache import cache
from ..graph.context import Value
from ..graph.formula import Closure, Inputs
from ..graph.models import cached, fresh_trace_cache, split, trace_model
from ..xla.forks import refuse_after_fork
from ..xla.internals import in_transformation
from ..xla.internals.settings import QUICK_TO_COMPILE
from . import arguments as kinds
from .blocks import DEVICE_BLOCK, Block, BlockProgram
from .definition import Definition, Form, scalar
from .devices import chosen, keeping_device
from .graphed import GraphKernel, graphs_work
from .kernel import Kernel
from .labelled import apply_labelled, is_labelled
from .plain import PlainKernel

_FLOAT64 = np.dtype(np.float64)
# The rows of a block, and of its pieces
_SHORT, _LONG, _DEVICE = (4096, 64), (2**17, 512), (DEVICE_BLOCK, DEVICE_BLOCK)


class Bound(Protocol):
    definition: Definition
    model: object  # None for a plain function


class Traced(NamedTuple):
    kernel: Kernel
    captured: Sequence[Array]  # outer tracers that the code closed over, the kernel's first inputs
    structure: PyTreeDef


class OnNumPy:
    """A kernel for NumPy input. It has two programs for all lengths, or one on a named device."""

    def __init__(self, kernel: Kernel, structure: PyTreeDef) -> None:
        self._kernel, self.structure = kernel, structure
        self._programs: dict[Hashable, BlockProgram] = {}
        self._compiling = threading.Lock()  # Dask's threads would each compile the same.

    def __call__(
        self, coefficients: list[np.ndarray], arrays: Sequence[np.ndarray], shape: tuple[int, ...]
    ) -> list[Result]:
        device = chosen()
        rows = _DEVICE if device else _SHORT if math.prod(shape) <= _SHORT[0] else _LONG
        with self._compiling:
            if not (program := self._programs.get(device or rows)):
                block, options = Block(*rows, (1,) * len(arrays)), self._kernel.compiler_options
                options = options | QUICK_TO_COMPILE if rows is _SHORT else options
                program = BlockProgram(self._values, coefficients, block, options, device)
                self._programs[device or rows] = program
        results = program(coefficients, [x[..., None] for x in arrays], shape)
        return [x.reshape(shape)[()] for x in results]

    def _values(self, coefficients: Sequence[Array], blocks: Sequence[Array]) -> list[Array]:
        inputs = self._kernel.layout.clip_undershoots([*coefficients, *(x[:, 0] for x in blocks)])
        return self._kernel.evaluate(True, ((),), *inputs)

    def shortcut(self, arguments: Sequence[Result]) -> Result:
        """The result for numbers and float64 arrays of one shape, which need no checks."""
        shape = ()
        for x in arguments:
            if type(x) is np.ndarray and x.dtype is _FLOAT64 and (x.shape == shape or not shape):
                shape = x.shape
            elif type(x) not in (float, np.float64, int):
                return None
        size, program = math.prod(shape), self._programs.get(_SHORT)
        if program and len(shape) < 2 and 0 < size <= _SHORT[0] and not chosen():
            results = program.one_block((), size, lambda i, rows: np.copyto(rows.T, arguments[i]))
            return self.structure.unflatten([x.copy() if shape else x[0] for x in results])
        arrays = [np.asarray(x, _FLOAT64) for x in arguments]
        return self.structure.unflatten(self([], arrays, shape)) if size else None


class Request:
    """What is traced from a user's code is cached with the model, or else with the function."""

    def __init__(self, call: Bound, form: Form) -> None:
        self._call, self._form = call, form
        self._definition, self._model = call.definition, call.model
        self._skeleton, self._coefficients = split(call.model)
        self._is_builtin = call.definition.is_builtin and self._skeleton.is_builtin
        self.shortcut: OnNumPy | None = None  # what may take later calls of this form directly

    def apply(self, values: Sequence[Real]) -> object:
        """The result for numeric arguments of any kind."""
        names, check = self._form.names, self._definition.check
        if (tracing := context.now()) and all(np.ndim(x) == 0 for x in values):
            return self._within_formula(values, tracing.dtype)
        if kinds.is_traced([*values, *self._coefficients]):
            return self._on_jax(values)
        if any(map(is_labelled, values)):
            return self._labelled(values)
        if check:
            check(**dict(zip(names, map(kinds.as_numpy, values, names), strict=True)))
        if any(map(kinds.holds_jax, values)) or not (on_numpy := self._on_numpy()):
            return self._on_jax(values)
        arrays = [*map(kinds.as_numpy, values, names)]
        results = on_numpy(kinds.on_host(self._coefficients), arrays, kinds.shape_of(names, arrays))
        if self._is_builtin and self._skeleton.is_frozen:
            self.shortcut = None if self._coefficients or check or self._form.options else on_numpy
        return on_numpy.structure.unflatten([kinds.mask_like(x, values) for x in results])

    def traced(self, state: Sequence[Real], dtype: np.dtype) -> Traced:
        """By a graph if that can hold it, else by the plain path."""
        refuse_after_fork()
        kinds.check_coefficients(self._model)
        skeleton, form = self._skeleton, self._form
        layout = partial(self._definition.layout, self._model, form, self._is_builtin)
        run = self._definition.outermost(self._model, form)
        if graphs_work():
            try:
                with fresh_trace_cache():
                    closure = self._closure(run, dtype)
            except Exception:  # If the fault is the user's, the plain path raises it again.
                if self._is_builtin:
                    raise
            else:
                count = len(closure.captured) + len(self._coefficients)
                kernel = cache.call(GraphKernel, closure.formula, layout(count))
                return Traced(kernel, closure.captured, closure.structure)

        def formula(inputs: Inputs) -> object:
            return run(skeleton.fill(inputs.coefficients), inputs.state, form)

        plain = PlainKernel(formula, Inputs(self._coefficients, [*state]), dtype, layout)
        return Traced(plain, plain.captured, plain.structure)

    def _closure(self, run: Callable[..., object], dtype: np.dtype) -> Closure:
        model, form = (self._skeleton, self._coefficients), self._form
        return trace_model(run, *model, len(form.names), dtype, form, self._is_builtin)

    def _within_formula(self, values: Sequence[Real], dtype: np.dtype) -> object:
        """A call from another formula, whose own caller deals with bad points."""
        scalars = [*map(partial(scalar, self._model), self._form.names, values)]
        if not context.is_graph():
            return self._definition.run(self._model, scalars, self._form)
        coefficients = (context.in_precision(x, dtype) for x in self._coefficients)
        return self._closure(self._definition.run, dtype)(*coefficients, *scalars)

    def _on_jax(self, values: Sequence[Real]) -> object:
        refuse_after_fork()
        if any(map(is_labelled, values)):
            kinds.check_pair_by_position(dict(zip(self._form.names, values, strict=True)))
        operands = [*map(kinds.as_jax_operand, values, self._form.names)]
        kinds.shape_of(self._form.names, operands)
        dtype = kinds.working_precision(operands, self._coefficients)
        by_value = self._is_builtin and (graphs_work() or not in_transformation())  # for one mesh
        traced = self._cached(dtype, partial(self.traced, operands, dtype), by_value)
        operands = [x.astype(dtype) if isinstance(x, np.ndarray) else x for x in operands]
        results = traced.kernel(*traced.captured, *self._coefficients, *operands)
        return traced.structure.unflatten(results)

    def _labelled(self, values: Sequence[Real]) -> object:
        if not (on_numpy := self._on_numpy()):
            return self._on_jax(values)
        nothing = on_numpy(kinds.on_host(self._coefficients), [np.empty(0)] * len(values), (0,))
        evaluate = keeping_device(partial(_evaluate_block, self._call, self._form))
        quantities = self._definition.quantities(self._model, **dict(self._form.options))
        given = dict(zip(self._form.names, values, strict=True))
        reference = given.get("p_ref", given.get("reference_pressure", 0))
        if not (isinstance(reference, Number) and reference == 0):
            quantities = [x.away_from_the_surface() for x in quantities]
        results = apply_labelled(evaluate, values, quantities, [x.dtype for x in nothing])
        return on_numpy.structure.unflatten(results)

    def _on_numpy(self) -> OnNumPy | None:
        """None if the potential closes over something that is being traced."""

        def make() -> OnNumPy | None:
            kernel, captured, structure = self.traced([0.0] * len(self._form.names), _FLOAT64)
            return None if captured else cache.call(OnNumPy, kernel, structure)

        return self._cached(OnNumPy, make, self._is_builtin)

    def _cached(self, what: Hashable, make: Callable[[], Value], by_value: bool) -> Value:
        owner = self._call if self._model is None else self._model
        return cached(owner, (self._skeleton, self._definition, self._form, what), make, by_value)


def _evaluate_block(call: Bound, form: Form, *blocks: Real) -> object:
    """What xarray, Dask or pandas runs on plain arrays, perhaps in another process."""
    results = jax.tree.leaves(Request(call, form).apply([*map(kinds.as_numpy, blocks, form.names)]))
    return tuple(results) if len(results) > 1 else results[0]
