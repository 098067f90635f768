"""Tensors wherever they may lie: at odd addresses, on other devices and in other processes."""

import gc
import sys

import gsw
import jax
import numpy as np
import pytest
import torch
from torch.utils.data import DataLoader
from torch.utils.dlpack import DLDeviceType

import gibbs.torch.gsw as ours
from gibbs.torch.sharing import dense_and_aligned, shared, within_reach

from .torch_support import SLOPES, STATE, close, tensors


@pytest.mark.parametrize("dtype", [torch.float32, torch.float64])
def test_jax_is_given_no_address_that_a_card_would_refuse(dtype):
    whole = within_reach(torch.arange(9, dtype=dtype))
    for part in (whole[1:], whole.view(3, 3)[1], whole[3]):
        assert part.data_ptr() % 16 and not dense_and_aligned(part).data_ptr() % 16
        close(part, shared(part))
    with jax.enable_x64(True):
        assert shared(whole).unsafe_buffer_pointer() == whole.data_ptr()


def test_odd_addresses_in_both_passes():
    state = torch.tensor(STATE, requires_grad=True)
    joined = torch.cat([state[0, :1] * 0, ours.rho(*state)])
    close(joined[1:], gsw.rho(*STATE))
    close(torch.autograd.grad(joined, state, torch.ones_like(joined))[0], SLOPES)


def test_a_pinned_tensor(monkeypatch):
    state = torch.tensor(STATE, device="cpu")
    if torch.cuda.is_available():
        state = state.pin_memory()
    else:  # Nothing can be pinned without a card, but a tensor can say that it is.
        monkeypatch.setattr(torch.Tensor, "is_pinned", lambda _: True)
    assert state[0].__dlpack_device__()[0] == DLDeviceType.kDLCUDAHost
    close(rho := ours.rho(*state), gsw.rho(*STATE))
    assert rho.is_cpu


def other_devices():
    """Those that are here. PyTorch's lazy device, which JAX lacks as it does Apple's, always is."""
    yield "lazy"
    yield from (f"cuda:{i}" for i in range(torch.cuda.device_count()))
    yield from ["mps"] * torch.backends.mps.is_available()


@pytest.mark.parametrize("device", list(other_devices()))
def test_each_device_while_it_is_not_the_current_one(device):
    if device == "lazy":
        pytest.importorskip("torch._lazy.ts_backend").init()
    CT = torch.tensor(STATE[1], dtype=torch.float32, device="cpu").to(device).requires_grad_()
    rho = ours.rho(STATE[0], CT, torch.tensor(100.0, device="cpu"))
    (slope,) = torch.autograd.grad(rho, CT, torch.ones_like(rho))
    assert rho.device == slope.device == CT.device
    close(rho, gsw.rho(*STATE[:2], 100), 1e-6)
    close(slope, gsw.rho_first_derivatives(*STATE[:2], 100)[1], 1e-4)


def test_tensors_with_no_memory_give_shapes():
    N2, _ = ours.Nsquared(35, torch.empty(7, 2, device="meta"), np.arange(7.0))
    assert N2.is_meta and N2.shape == (6, 2) and N2.dtype == torch.float32


def test_slopes_are_kept_no_longer_than_the_graph():
    def kept():
        gc.collect()  # at which JAX lets go of what it lent
        return sum(x.shape == (11,) for x in jax.live_arrays())

    (CT,) = tensors([np.linspace(0, 20, 11)])
    total = ours.sigma0(35, CT).sum()
    assert 0 < kept() <= 3  # the slope, which points are good, and the result until JAX lets go
    del total
    assert not kept()
    total = torch.utils.checkpoint.checkpoint(ours.sigma0, 35, CT, use_reentrant=False).sum()
    assert not kept()
    slope = gsw.rho_first_derivatives(35, np.linspace(0, 20, 11), 0)[1]
    close(torch.autograd.grad(total, CT)[0], slope)


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_worker_is_told_to_spawn():
    def densities(batch):
        return ours.rho(*torch.tensor(np.transpose(batch), device="cpu"))

    close(densities(STATE.T), gsw.rho(*STATE))
    options = {"num_workers": 1, "multiprocessing_context": "fork", "timeout": 60}
    with pytest.raises(RuntimeError, match='multiprocessing_context="spawn"'):
        next(iter(DataLoader(STATE.T, 3, collate_fn=densities, **options)))
