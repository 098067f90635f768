"""gibbs from PyTorch: tensors in, tensors out, with autograd. It needs the extra `torch`.

`gibbs.torch.gsw` has gsw's names, and `wrap` takes any other function.

A call passes through these, in the order in which to read them:

1. `wrapping`: which arguments are data, on what device and in what precision. `trees` sets the
   rest aside, and `dynamo` brings all of them through `torch.compile`.
2. `programs`: the call as a function of JAX arrays, and its derivatives, which are such again.
   `names` turns each into a string, which is what a graph of PyTorch can hold.
3. `operator`: `torch.ops.gibbs.run`, which takes tensors and such a name. Its rules are in
   `shapes`, `autograd` and `kernel`, and `sharing` hands memory from one library to the other.
"""

import importlib.util

if importlib.util.find_spec("torch") is None:
    raise ModuleNotFoundError(
        "gibbs.torch needs PyTorch: install gibbs with the extra [torch]", name="torch"
    )

from . import (
    gsw,
    operator,  # noqa: F401
)
from .wrapping import wrap

__all__ = ["gsw", "wrap"]
