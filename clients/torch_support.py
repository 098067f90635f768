"""What the tests of `gibbs.torch` share. Tensors are made on the device of `--torch-device`."""

import gsw
import numpy as np
import torch
from numpy.testing import assert_allclose

from gibbs import ocean

STATE = np.array([[35.0, 33.0, 20.0], [10.0, 3.0, 25.0], [100.0, 2000.0, 700.0]])
SLOPES = np.array(gsw.rho_first_derivatives(*STATE)) * [[1], [1], [1e4]]
DEPTH = np.linspace(5, 900, 7)[:, None] + [0.3, 2.4]
CAST = 34 + DEPTH / 900, 20 * np.exp(-DEPTH / 300), DEPTH
model = ocean.Boussinesq(ocean.teos10)


def tensors(arrays=STATE, dtype=torch.float64):
    return [torch.tensor(x, dtype=dtype, requires_grad=True) for x in arrays]


def close(found, expected, rtol=1e-11):
    found = torch.stack(list(found)) if isinstance(found, list | tuple) else found
    assert_allclose(found.detach().cpu().double(), expected, rtol=rtol)
