"""The operator's derivatives. Each is the same operator on another program, so they nest.

`torch.library.register_autograd` would refuse `torch.func.grad`, and drop a tangent in silence.
So this rule is made as those of PyTorch's own operators are: it serves one level of derivative, in
either mode, and calls the operator again for the levels below. That takes names which PyTorch
keeps private.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import torch
from torch import Tensor
from torch._functorch.utils import enable_single_level_autograd_function
from torch.autograd import Function, forward_ad
from torch.autograd.function import _SingleLevelFunction

from .names import derived, program_of
from .programs import Backward, Flags, Forward, chosen, placed
from .trees import Bound


class _Call(NamedTuple):
    """The operator's other arguments, and whether it was called with gradients on."""

    name: str
    moving: Flags
    receipt: Tensor | None
    is_recording: bool


class _Context(Protocol):
    """What PyTorch keeps from a forward pass."""

    name: str
    moving: Flags
    are_real: Flags
    needs_input_grad: Flags
    saved_tensors: tuple[Tensor, ...]

    def save_for_backward(self, *tensors: Tensor) -> None: ...

    def save_for_forward(self, *tensors: Tensor) -> None: ...

    def set_materialize_grads(self, value: bool) -> None: ...


def run(name: str, tensors: Sequence[Tensor], receipt: Tensor | None = None) -> list[Tensor]:
    """The results of the program of that name."""
    return torch.ops.gibbs.run.default(tensors, name, [], receipt)[:-1]


def differentiate(
    tensors: Sequence[Tensor], name: str, moving: Sequence[int], receipt: Tensor | None
) -> list[Tensor]:
    is_recording = torch.is_grad_enabled()
    # A derivative's own slopes are seldom asked for, though `torch.func.grad` always records them.
    expects_backward = is_recording and isinstance(program_of(name), Bound)
    wanted = tuple(expects_backward and x.requires_grad for x in tensors)
    call = _Call(name, wanted if any(wanted) else tuple(map(bool, moving)), receipt, is_recording)
    with enable_single_level_autograd_function():
        return list(Gibbs.apply(call, *tensors))  # type: ignore[attr-defined, unused-ignore]


class Gibbs(_SingleLevelFunction):
    """Its name shows in a result's `grad_fn`."""

    _compiled_autograd_key = staticmethod(Function._compiled_autograd_key)

    @staticmethod
    def forward(ctx: _Context, call: _Call, *tensors: Tensor) -> tuple[Tensor, ...]:
        with (
            torch.set_grad_enabled(call.is_recording),  # Both are off here, for all levels.
            forward_ad._set_fwd_grad_enabled(True),
            torch._C._AutoDispatchBelowAutograd(),
        ):
            moving = [*map(int, call.moving)]  # `torch.jit.trace` takes no list of booleans.
            found = torch.ops.gibbs.run.default(tensors, call.name, moving, call.receipt)
        *results, receipt = found
        ctx.name, ctx.moving = call.name, call.moving
        ctx.are_real = tuple(x.is_floating_point() for x in results)
        ctx.save_for_backward(*tensors, receipt)
        ctx.save_for_forward(*tensors)
        ctx.set_materialize_grads(False)
        return *results, receipt

    @staticmethod
    @torch.compiler.disable
    def backward(ctx: _Context, *cotangents: Tensor | None) -> tuple[Tensor | None, ...]:
        *inputs, receipt = ctx.saved_tensors  # PyTorch raises here if one was changed in place.
        moving, given = ctx.needs_input_grad[1:], cotangents[:-1]
        used = tuple(map(_carries_slope, given, ctx.are_real))
        if not any(used):
            return (None,) * len(ctx.needs_input_grad)
        is_as_expected = (moving, used) == (ctx.moving, ctx.are_real)
        found = run(
            derived(ctx.name, Backward, moving, used),
            [*inputs, *_present(given, used)],
            receipt if is_as_expected else None,
        )
        return None, *placed(found, moving, [None] * len(moving))

    @staticmethod
    @torch.compiler.disable
    def jvp(ctx: _Context, _: None, *tangents: Tensor | None) -> tuple[Tensor | None, ...]:
        inputs = ctx.saved_tensors
        moving = tuple(map(_carries_slope, tangents, map(torch.is_floating_point, inputs)))
        found = run(derived(ctx.name, Forward, moving), [*inputs, *_present(tangents, moving)])
        return *placed(found, ctx.are_real, [None] * len(ctx.are_real)), None


def _present(changes: Sequence[Tensor | None], flags: Flags) -> list[Tensor]:
    return [x for x in chosen(changes, flags) if x is not None]


def _carries_slope(change: Tensor | None, is_real: bool) -> bool:
    return is_real and change is not None
