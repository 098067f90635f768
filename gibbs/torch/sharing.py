"""Tensors as JAX arrays, in the same memory wherever that is possible."""

import functools
from collections.abc import Sequence

import jax
import torch
from torch import Tensor
from torch.utils.dlpack import DLDeviceType

_ALIGNMENT = 16  # bytes. XLA refuses less on a GPU, and JAX mends it only in the host's memory.


def device_of(tensors: Sequence[Tensor]) -> torch.device:
    """As in PyTorch, a single number on the CPU goes with tensors on any device."""
    devices = {x.device for x in tensors if x.ndim or x.device.type != "cpu"}
    if len(devices) > 1:
        raise ValueError(f"the tensors lie on several devices: {', '.join(map(str, devices))}")
    return devices.pop() if devices else torch.device("cpu")


def within_reach(tensor: Tensor) -> Tensor:
    """On the CPU, unless JAX has its device. It never has Apple's, for one."""
    return (tensor if tensor.is_cuda and _jax_has_gpu() else tensor.cpu()).detach()


def shared(tensor: Tensor) -> jax.Array:
    """For one that is within reach."""
    tensor = dense_and_aligned(tensor)
    with torch.cuda.device_of(tensor):  # PyTorch exports only from the current card.
        return jax.dlpack.from_dlpack(tensor if tensor.is_cuda else _OnHost(tensor))


def dense_and_aligned(tensor: Tensor) -> Tensor:
    tensor = tensor.resolve_neg().contiguous()
    return tensor.clone() if tensor.data_ptr() % _ALIGNMENT else tensor


@functools.cache
def _jax_has_gpu() -> bool:
    try:
        return bool(jax.local_devices(backend="gpu"))
    except RuntimeError:
        return False


class _OnHost:
    """A pinned tensor calls itself CUDA's, for which JAX would want that back end."""

    def __init__(self, tensor: Tensor) -> None:
        self.__dlpack__ = tensor.__dlpack__

    def __dlpack_device__(self) -> tuple[int, int]:
        return DLDeviceType.kDLCPU, 0
