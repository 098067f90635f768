"""`torch.ops.gibbs.run`: any program as one operator of PyTorch, which its tracers can see.

It takes the inputs and the program's name, and gives the leaves of the results and then a receipt.
The other two arguments only save work, as `kernel` explains.
"""

from collections.abc import Sequence

import torch
from torch import Tensor

from .autograd import differentiate
from .kernel import compute, new_receipt
from .names import derived, program_of
from .programs import Mapped
from .shapes import Type, result_types
from .sharing import device_of

_NAME = "gibbs::run"

torch.library.define(
    _NAME,
    "(Tensor[] tensors, str name, int[] moving, Tensor? receipt) -> Tensor[]",
    # XLA launches on a stream of its own, which a CUDA graph would not record.
    tags=(torch.Tag.pt2_compliant_tag, torch.Tag.cudagraph_unsafe),
)
torch.library.impl(_NAME, "default", torch.compiler.disable(compute))
torch.library.impl(_NAME, "Autograd", torch.compiler.disable(differentiate))
# A view may carry a sign. PyTorch would apply it by a copy, in which Inductor loses it.
torch.library.impl(_NAME, "Negative", torch.library.fallthrough_kernel)


@torch.library.register_fake(_NAME)
def _fake(tensors: Sequence[Tensor], name: str, *_: object) -> list[Tensor]:
    device = device_of(tensors)
    types = result_types(program_of(name), [*map(Type.of, tensors)])
    results = (torch.empty(x.shape, dtype=x.dtype, device=device) for x in types)
    return [*results, new_receipt()]


@torch.library.register_vmap(_NAME)
def _vmap(
    _: object,
    axes: Sequence[Sequence[int | None]],
    tensors: Sequence[Tensor],
    name: str,
    *__: object,
) -> tuple[list[Tensor], list[int | None]]:
    found = torch.ops.gibbs.run.default(tensors, derived(name, Mapped, tuple(axes[0])), [], None)
    return found, [*(0 for _ in found[:-1]), None]
