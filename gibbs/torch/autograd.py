"""A program of JAX as one operation of PyTorch.

Each derivative is the same operation on another program, so they nest to any order.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import jax
import torch
from jax.tree_util import PyTreeDef
from torch import Tensor

from . import programs
from .programs import Flags, Program, Pullback, chosen, placed


@dataclass
class _Run:
    """One call of a program, and what it leaves behind."""

    program: Program
    is_double: bool
    moving: Flags = ()
    """The inputs whose gradient is expected. The slopes in those come with the values."""
    pullback: Pullback | None = None
    shortcut: "_Run | None" = None
    """For a backward pass: the forward pass, whose pullback it takes."""
    structure: PyTreeDef | None = None

    def __call__(self, tensors: Sequence[Tensor]) -> list[jax.Array]:
        found: object
        if self.shortcut:
            forward, self.shortcut = self.shortcut, None
            first = len(forward.moving)
            if not forward.pullback:  # Another way to the gradient would round otherwise.
                forward(tensors[:first])
            pullback, forward.pullback = forward.pullback, None
            assert pullback
            shapes = tuple(tuple(x.shape) for x in tensors[first:])
            found = pullback(shapes, [_shared(_unexpanded(x)) for x in tensors[first:]])
        elif any(self.moving):
            arrays = map(_shared, tensors)
            found, self.pullback = programs.run_for_backward(self.program, self.moving, *arrays)
        else:
            found = programs.run(self.program, *map(_shared, tensors))
        results, self.structure = jax.tree.flatten(found)
        return jax.block_until_ready(results)  # The caller may then write to the inputs.


class _Context(Protocol):
    """What PyTorch keeps from a forward pass."""

    run: _Run
    are_real: Flags
    needs_input_grad: Flags
    saved_tensors: tuple[Tensor, ...]

    def save_for_backward(self, *tensors: Tensor) -> None: ...

    def save_for_forward(self, *tensors: Tensor) -> None: ...

    def set_materialize_grads(self, value: bool) -> None: ...


def apply(program: Program, tensors: Sequence[Tensor], is_double: bool) -> object:
    """The tree that `program` gives, of tensors. It is traced in 64-bit mode if `is_double`."""
    moving = tuple(torch.is_grad_enabled() and x.requires_grad for x in tensors)
    run = _Run(program, is_double, moving)
    results = _Operation.apply(run, *tensors)
    return jax.tree.unflatten(run.structure, results)


class _Operation(torch.autograd.Function):
    @staticmethod
    def forward(run: _Run, *tensors: Tensor) -> tuple[Tensor, ...]:
        with jax.enable_x64(run.is_double):
            results = run(tensors)
        if any(x.dtype.kind == "c" for x in results):
            raise TypeError("a result is complex, and only real numbers cross to PyTorch")
        return tuple(map(torch.from_dlpack, results))

    @staticmethod
    def setup_context(
        ctx: _Context, inputs: tuple[_Run, *tuple[Tensor, ...]], output: tuple[Tensor, ...]
    ) -> None:
        ctx.run, ctx.are_real = inputs[0], tuple(x.is_floating_point() for x in output)
        ctx.save_for_backward(*inputs[1:])
        ctx.save_for_forward(*inputs[1:])
        ctx.set_materialize_grads(False)

    @staticmethod
    @torch.compiler.disable
    def backward(ctx: _Context, *cotangents: Tensor | None) -> tuple[Tensor | None, ...]:
        inputs = ctx.saved_tensors  # PyTorch raises here if one was changed in place.
        first, moving = ctx.run, ctx.needs_input_grad[1:]
        used = tuple(map(_carries_slope, cotangents, ctx.are_real))
        if not any(used):
            return (None,) * len(ctx.needs_input_grad)
        run = _Run(programs.Backward(first.program, moving, used), first.is_double)
        if (moving, used) == (first.moving, ctx.are_real):
            run.shortcut = first
        found = _Operation.apply(run, *inputs, *chosen(cotangents, used))
        first.pullback = None  # The graph outlives this pass, and the slopes need not.
        return None, *placed(found, moving, [None] * len(moving))

    @staticmethod
    @torch.compiler.disable
    def jvp(ctx: _Context, _: None, *tangents: Tensor | None) -> tuple[Tensor | None, ...]:
        inputs = ctx.saved_tensors
        moving = tuple(map(_carries_slope, tangents, map(torch.is_floating_point, inputs)))
        run = _Run(programs.Forward(ctx.run.program, moving), ctx.run.is_double)
        found = _Operation.apply(run, *inputs, *chosen(tangents, moving))
        return tuple(placed(found, ctx.are_real, [None] * len(ctx.are_real)))

    @staticmethod
    def vmap(
        _: object, axes: tuple[int | None, ...], run: _Run, *tensors: Tensor
    ) -> tuple[tuple[Tensor, ...], int]:
        mapped = _Run(programs.Mapped(run.program, axes[1:]), run.is_double)
        results = _Operation.apply(mapped, *tensors)
        run.structure = mapped.structure
        return results, 0


def _carries_slope(change: Tensor | None, is_real: bool) -> bool:
    return is_real and change is not None


def _shared(tensor: Tensor) -> jax.Array:
    """JAX takes only dense memory, and would miss the sign that a view may carry."""
    return jax.dlpack.from_dlpack(tensor.detach().resolve_neg().contiguous())


def _unexpanded(tensor: Tensor) -> Tensor:
    """Without its repeats: the cotangent of a sum is one number."""
    return tensor[tuple(slice(None if step else 1) for step in tensor.stride())]
