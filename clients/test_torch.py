"""gibbs from PyTorch. Values come from gsw, and slopes from gsw or PyTorch's finite differences."""

import copy
import inspect
import pickle
import subprocess
import sys
from functools import partial
from pathlib import Path

import equinox as eqx
import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose
from torch.autograd import forward_ad, gradcheck, gradgradcheck
from torch.nn.functional import l1_loss

import gibbs
import gibbs.torch.gsw as ours
from benchmarks.states import arguments
from gibbs import ocean
from gibbs.torch import wrap

from .torch_support import CAST, DEPTH, SLOPES, STATE, close, model, tensors


def test_importing_gibbs_imports_no_torch_until_it_is_asked_for():
    code = "import sys, gibbs; assert 'torch' not in sys.modules; gibbs.torch.gsw.rho(35, 10, 0)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    "call",
    [
        gibbs.gsw.rho,
        gibbs.seawater.density,
        gibbs.gsw.Nsquared,
        model.pressure_anomaly,
        lambda SA, *x: gibbs.gsw.rho(list(SA), 10, 0),
        lambda SA, *x: ocean.linear(alpha=SA[0]).density(35, 10, 0),
        lambda SA, *x: ocean.Boussinesq(ocean.teos10, SA[0] * 30).pressure_anomaly(*STATE),
    ],
)
def test_a_tensor_with_a_derivative_is_pointed_to_the_bridge(call):
    state = tuple(map(torch.tensor, STATE))
    refused = partial(pytest.raises, TypeError, match=r"gibbs\.torch\.gsw.*gibbs\.torch\.wrap")
    with refused() as caught:
        call(*tensors())
    assert "detach" not in str(caught.value)
    with refused():
        torch.func.jvp(call, state, state)
    with forward_ad.dual_level(), refused():
        call(*map(forward_ad.make_dual, state, state))


def test_a_tensor_with_no_derivative_is_as_good_as_an_array():
    with forward_ad.dual_level():
        found = gibbs.gsw.rho(*torch.tensor(STATE, device="cpu"))
    assert_allclose(found, gsw.rho(*STATE), rtol=1e-13)


@pytest.mark.parametrize("x64", [False, True])
@pytest.mark.parametrize(("dtype", "rtol"), [(torch.float64, 1e-11), (torch.float32, 1e-4)])
def test_dtype_is_kept_whatever_the_setting_of_jax(dtype, rtol, x64):
    state = tensors(dtype=dtype)
    with jax.enable_x64(x64):
        rho = ours.rho(*state)
        slopes = torch.autograd.grad(rho.sum(), state)
    assert {x.dtype for x in (rho, *slopes)} == {dtype} and rho.device == state[0].device
    close(rho, gsw.rho(*STATE), rtol)
    close(slopes, SLOPES, rtol)
    assert not jax.config.jax_enable_x64


@pytest.mark.parametrize("dtype", [torch.bfloat16, torch.float16])
def test_half_precision_gives_float32(dtype):
    CT = torch.tensor([10.0, 15.0, 20.0], dtype=dtype, requires_grad=True)
    with torch.autocast(CT.device.type, dtype):
        cast = ours.rho(35.0, CT.float() @ torch.eye(3), 100.0)
    for rho in (ours.rho(35.0, CT, 100.0), cast):
        (slope,) = torch.autograd.grad(rho.sum(), CT)
        assert (rho.dtype, slope.dtype) == (torch.float32, dtype)
        close(rho, gsw.rho(35, [10, 15, 20], 100), 1e-6)
        close(slope, gsw.rho_first_derivatives(35, [10, 15, 20], 100)[1], 1e-2)


def test_dtypes_are_promoted_as_in_torch():
    single, double = (torch.tensor([35.0], dtype=x) for x in (torch.float32, torch.float64))
    assert ours.rho(single, double, 0).dtype == torch.float64
    assert ours.rho(single, double[0], np.array([5.0])).dtype == torch.float32
    close(ours.rho(torch.tensor([35]), 10, 0), gsw.rho(35, 10, 0), 1e-14)
    assert ours.infunnel(single, 10, 0).all()


def test_broadcasts_views_and_numbers():
    def function(SA, CT):
        return ours.rho(SA.T[::2, :, None], CT[1:].expand(3, 2), [0, 500])

    SA, CT = tensors([STATE / 20 + 10, STATE[1]])
    close(function(SA, CT), gsw.rho(STATE.T[::2, :, None] / 20 + 10, STATE[1, 1:], [0, 500]))
    assert gradcheck(function, (SA, CT), check_forward_ad=True)
    negated = torch.complex(CT, -CT).conj().imag
    close(ours.rho(35, CT=negated, p=np.float32(5)), gsw.rho(35, STATE[1], 5))
    assert ours.rho(SA[:0], 10, 0).shape == (0, 3)
    masked = np.ma.masked_greater(STATE[2], 1000)
    assert ours.rho(35, CT, masked).isnan().tolist() == [False, True, False]


def test_other_numbers_cause_no_compilation(caplog):
    SA = tensors()[0]
    ours.rho(SA, 10, 0.0)
    wrap(model.buoyancy)(SA, 10, 5.0)
    with jax.log_compiles():
        close(ours.rho(SA, 3.5, 700), gsw.rho(STATE[0], 3.5, 700))
        wrap(model.buoyancy)(SA, 4, 50)
    assert "Compiling" not in caplog.text


@pytest.mark.parametrize("name", ["rho_alpha_beta", "CT_from_t"])
def test_both_modes_to_second_order(name):
    function = getattr(ours, name)
    close(function(*tensors()), getattr(gsw, name)(*STATE))
    assert gradcheck(function, tensors(), check_forward_ad=True, atol=1e-9, rtol=1e-4, eps=1e-4)
    assert gradgradcheck(function, tensors(), check_fwd_over_rev=True, atol=1e-9, eps=1e-4)


def test_several_results_keep_their_names_and_one_may_go_unused():
    state = tensors()
    results = ours.rho_alpha_beta(*state)
    close(torch.autograd.grad(results.rho.sum(), state), SLOPES)


def test_every_way_to_a_second_derivative():
    SA, CT, p = (torch.tensor(x) for x in STATE)
    expected = gsw.rho_second_derivatives(*STATE)[2]

    def total(CT):
        return ours.rho(SA, CT, p).sum()

    func = torch.func
    for outer, inner in ((func.jacfwd, func.grad), (func.jacrev, func.grad), [func.jacfwd] * 2):
        close(outer(inner(total))(CT).diagonal(), expected, 1e-9)
    close(func.vmap(func.grad(func.grad(ours.rho, 1), 1))(SA, CT, p), expected, 1e-9)
    with forward_ad.dual_level():  # The backward pass here builds no graph, yet carries a tangent.
        dual = forward_ad.make_dual(CT.requires_grad_(), torch.ones_like(CT))
        close(forward_ad.unpack_dual(*torch.autograd.grad(total(dual), dual))[1], expected, 1e-9)


@pytest.mark.parametrize(
    "loss", [lambda x: (x - 1027).abs().sum(), lambda x: l1_loss(x, 1027 + 0 * x, reduction="sum")]
)
def test_a_second_derivative_through_an_absolute_value(loss):
    """PyTorch then passes zeros that have no memory, as cotangents and as tangents."""
    CT = torch.tensor([2.0, 10.0, 25.0], dtype=torch.float64)
    state = 35, [2, 10, 25], 100
    expected = np.sign(gsw.rho(*state) - 1027) * gsw.rho_second_derivatives(*state)[2]

    def total(CT):
        return loss(ours.rho(35.0, CT, 100.0))

    close(torch.autograd.functional.hvp(total, CT, torch.ones_like(CT))[1], expected, 1e-9)
    close(torch.autograd.functional.hessian(total, CT).diagonal(), expected, 1e-9)
    close(torch.func.hessian(total)(CT).diagonal(), expected, 1e-9)
    zeros = torch._efficientzerotensor(3, dtype=torch.float64, device=CT.device)
    close(ours.rho(35, CT, zeros), gsw.rho(35, [2, 10, 25], 0))
    close(torch.func.jvp(total, (CT,), (zeros,))[1], 0)


@pytest.mark.parametrize("modes", ["fff", "frf", "rfr", "rrr"])
def test_third_derivatives_in_any_nesting(modes):
    function = wrap(jnp.sin)
    for mode in modes:
        function = {"f": torch.func.jacfwd, "r": torch.func.jacrev}[mode](function)
    close(torch.func.vmap(function)(torch.tensor(STATE[1])), -np.cos(STATE[1]))


def test_what_is_computed_without_gradients_is_a_constant_at_every_level():
    def function(x):
        with torch.no_grad():
            factor = wrap(jnp.sin)(x)
        return factor * x**2

    x = torch.tensor(3.0, dtype=torch.float64)
    close(torch.func.grad(torch.func.grad(function))(x), 2 * np.sin(3))


def test_vmap_inside_and_outside_a_gradient():
    state = tensors()
    close(torch.func.vmap(torch.func.grad(ours.rho, (0, 1, 2)))(*state), SLOPES)
    close(torch.autograd.grad(torch.func.vmap(ours.rho)(*state).sum(), state), SLOPES)
    mapped = torch.func.vmap(ours.Nsquared, (1, 1, None), 1)
    found = mapped(*tensors([*CAST[:2], DEPTH[:, 0]]))
    close(found, gsw.Nsquared(*CAST[:2], DEPTH[:, :1]))


def test_a_function_with_no_backward_pass_still_has_its_value():
    def halved(x):
        return jax.lax.while_loop(lambda x: x.max() > 1, lambda x: x / 2, x)

    close(found := wrap(halved)(tensors()[1]), STATE[1] / 32)
    with pytest.raises(ValueError, match="Reverse-mode"):
        found.sum().backward()


def test_a_bad_point_spoils_only_itself():
    state = tensors(np.where([[1, 0, 1], [1, 1, 1], [1, 1, 1]], STATE, np.nan))
    close(torch.autograd.grad(ours.rho(*state).nansum(), state), SLOPES * [1, 0, 1])


def test_an_input_changed_in_place_is_refused_by_the_backward_pass():
    SA, CT, p = tensors()
    rho = ours.rho(SA, warmed := CT + 0, p)
    warmed += 5
    close(rho, gsw.rho(*STATE))
    with pytest.raises(RuntimeError, match="modified by an inplace operation"):
        rho.sum().backward()


def test_results_changed_in_place_share_memory_with_nothing():
    x, table = tensors()[1], np.arange(3.0)
    function = wrap(lambda x: (x, (y := jnp.exp(x)), y, jnp.asarray(table)))
    results = function(x)
    for factor, result in enumerate(results, 2):
        result *= factor
    exp = np.exp(STATE[1])
    close(torch.autograd.grad(sum(results).sum(), x)[0], 2 + 7 * exp)
    close([x, *results[1:3], function(x)[3]], [STATE[1], 3 * exp, 4 * exp, [0, 1, 2]])


@pytest.mark.filterwarnings("error")
def test_the_backward_pass_leaves_inputs_and_results_alone():
    x, y, _ = tensors()
    product, exp = wrap(lambda x, y: (x * y, jnp.exp(y)))(x, y)
    slopes = torch.autograd.grad((product + exp).sum(), (x, y))
    close([x, y, exp], [*STATE[:2], np.exp(STATE[1])])
    close(slopes, [STATE[1], STATE[0] + np.exp(STATE[1])])


def test_an_array_changed_in_place_is_seen():
    S, T = tensors(x.T for x in CAST[:2])
    thickness, function = np.full(7, 10.0), wrap(model.buoyancy_frequency_squared)
    for _ in range(2):
        expected = model.buoyancy_frequency_squared(CAST[0].T, CAST[1].T, thickness)
        close(function(S, T, ocean.Layers(thickness)), expected)
        thickness *= 2


def test_a_second_backward_pass_checkpoints_and_inference():
    state = tensors()
    total = torch.utils.checkpoint.checkpoint(ours.rho, *state, use_reentrant=False).sum()
    for _ in range(2):
        close(torch.autograd.grad(total, state, retain_graph=True), SLOPES)
    with torch.inference_mode():
        close(ours.rho(*map(torch.tensor, STATE)), gsw.rho(*STATE))


PROFILES = {
    "Nsquared": lambda m, SA, CT, p: m.Nsquared(SA.T, CT.T, p.T, lat=30, axis=1),
    "height": lambda m, SA, CT, p: m.geo_strf_dyn_height(SA, CT, p, 500.0, max_dp=200.0),
    "interpolation": lambda m, SA, CT, p: m.pchip_interp(p, CT, np.array([50.0, 333.0])),
}


@pytest.mark.parametrize("name", PROFILES)
def test_profiles(name):
    close(PROFILES[name](ours, *tensors(CAST)), PROFILES[name](gsw, *CAST), 1e-9)
    assert gradcheck(lambda *x: PROFILES[name](ours, *x), tensors(CAST), atol=1e-8, eps=1e-4)


def test_tensors_in_a_grid_and_among_coefficients():
    def pressure(S, T, thickness, top):
        return wrap(model.pressure_anomaly)(S, T, ocean.Layers(thickness, top))

    assert gradcheck(pressure, tensors([CAST[0].T, CAST[1].T, DEPTH[:, 0] / 9, [2.0, 30.0]]))
    (s0,) = tensors([gibbs.ice.potential.s0])
    ice = eqx.tree_at(lambda x: x.potential.s0, gibbs.ice, s0)
    energy = wrap(ice.gibbs_energy)(-10.0, 100.0)
    close(energy, gsw.gibbs_ice(0, 0, -10, 100))
    close(torch.autograd.grad(energy, s0)[0], -263.15)  # g has the term -s0 T


def test_any_function_of_jax_with_trees_and_whole_numbers():
    function = wrap(lambda x, index, power: {"picked": x["a"][index] ** power, "n": index + 1})
    x = tensors()[1]
    found = function({"a": x}, torch.tensor([2, 2, 0]), power=2)
    assert len(wrap(tuple)(x)) == 3 and len(wrap(tuple)(x[1:])) == 2
    assert found["n"].tolist() == [3, 3, 1]
    close(torch.autograd.grad(found["picked"].sum(), x)[0], [20, 0, 100])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ours.rho(torch.ones(2), torch.ones(3), 0), ValueError, r"SA \(2,\), CT \(3,\)"),
        (lambda: ours.rho(torch.ones(2) * 1j, 10, 0), TypeError, "complex"),
        (lambda: wrap(jnp.fft.fft)(torch.ones(2)), TypeError, "complex"),
        (lambda: ours.rho(torch.ones(2), torch.ones(2, device="meta"), 0), ValueError, "several"),
        (lambda: wrap(3), TypeError, "takes a function"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_all_of_gsws_names_are_there():
    assert ours.__all__ == gibbs.gsw.__all__ and ours.SSO() == 35.16504
    assert inspect.signature(ours.rho) == inspect.signature(gibbs.gsw.rho)
    for name in ("SA_from_SP", "z_from_p", "gibbs", "t_freezing"):
        given = list(arguments(name, 5).values())
        found = getattr(ours, name)(*(torch.tensor(x) if np.ndim(x) else x for x in given))
        close(found, getattr(gsw, name)(*given), 1e-9)
    for copied in (copy.deepcopy(ours.rho), pickle.loads(pickle.dumps(ours.rho))):
        close(copied(*tensors()), gsw.rho(*STATE))


def test_the_example_in_the_manual():
    page, names = Path(__file__).parent.parent / "docs" / "torch.md", {}
    exec(page.read_text().split("```py\n")[1].split("```")[0], names)
    close(names["CT"].grad, gsw.rho_first_derivatives(35, [10, 3], 1000)[1])
    assert names["N2"].requires_grad and names["N2"] > 0


def test_a_network_learns_a_cast_from_its_density_and_stratification():
    """The cast is synthetic. Temperature is never shown to the network."""
    torch.manual_seed(0)
    p = np.linspace(0, 1000, 40)
    SA, CT = 34.5 + p / 2000, 4 + 16 * np.exp(-p / 300)
    rho, N2 = torch.tensor(gsw.rho(SA, CT, p)), torch.tensor(gsw.Nsquared(SA, CT, p)[0])
    layers = torch.nn.Linear(1, 16), torch.nn.Tanh(), torch.nn.Linear(16, 1)
    network = torch.nn.Sequential(*layers).double()
    optimiser = torch.optim.LBFGS(network.parameters(), max_iter=300, line_search_fn="strong_wolfe")

    def predicted():
        return 10 + 10 * network(torch.tensor(p[:, None] / 500 - 1))[:, 0]

    def loss():
        optimiser.zero_grad()
        guess = predicted()
        misfits = ours.rho(SA, guess, p) - rho, (ours.Nsquared(SA, guess, p)[0] - N2) * 1e4
        total = sum((x**2).mean() for x in misfits)
        total.backward()
        return total

    assert np.abs(predicted().detach().cpu().numpy() - CT).max() > 5
    optimiser.step(loss)
    assert_allclose(predicted().detach().cpu(), CT, atol=0.1)


def test_a_point_outside_the_domain():
    t = torch.tensor([10, -999, 283.15, 1e20], dtype=torch.float64, requires_grad=True)
    found = wrap(gibbs.seawater.density)(35.0, t, 1000.0)
    close(found, [gsw.rho_t_exact(35, 10, 1000), *[np.nan] * 3])
    found.nansum().backward()
    assert t.grad[0] < 0 and not t.grad[1:].any()
