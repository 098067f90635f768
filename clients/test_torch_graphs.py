"""gibbs in PyTorch's graphs: traced, exported and compiled. Expected values come from gsw."""

import os
import subprocess
import sys
from functools import partial

import equinox as eqx
import gsw
import jax.numpy as jnp
import numpy as np
import pytest
import torch
from torch.autograd import forward_ad
from torch.fx.experimental.proxy_tensor import make_fx

import gibbs
import gibbs.torch.gsw as ours
from gibbs import ocean
from gibbs.torch import wrap

from .torch_support import CAST, DEPTH, SLOPES, STATE, close, model, tensors

WARMER = STATE + [[0], [5], [0]]
whole = partial(torch.compile, fullgraph=True, backend="aot_eager")


@pytest.fixture(autouse=True)
def _forget_graphs():
    torch.compiler.reset()


class Calling(torch.nn.Module):
    def __init__(self, function):
        super().__init__()
        self.function = function

    def forward(self, SA, CT, p):
        return self.function(SA, CT, p)


def operator_calls(graph):
    return [x for x in graph.graph.nodes if x.target is torch.ops.gibbs.run.default]


def cast(levels, columns):
    p = np.linspace(5, 900, levels)[:, None] + np.arange(columns)
    return 34 + p / 900, 20 * np.exp(-p / 300), p


TRACERS = {
    **{
        x: lambda f, state, x=x: make_fx(f, tracing_mode=x)(*state)
        for x in ("real", "fake", "symbolic")
    },
    "export": lambda f, state: torch.export.export(Calling(f), state).module(),
    "strict export": lambda f, state: torch.export.export(Calling(f), state, strict=True).module(),
    "jit.trace": lambda f, state: torch.jit.trace(Calling(f), state),
    "functionalize": lambda f, state: torch.func.functionalize(f),
}


@pytest.mark.filterwarnings("ignore::torch.jit.TracerWarning")  # of the constant
@pytest.mark.parametrize("tracer", TRACERS)
def test_a_graph_computes_anew_and_has_derivatives(tracer):
    example = tuple(map(torch.tensor, WARMER))
    graph = TRACERS[tracer](lambda *x: ours.rho(*x) - ours.rho(35.0, x[1], 0.0), example)
    close(graph(*tensors()), gsw.rho(*STATE) - gsw.rho(35, STATE[1], 0), 1e-10)
    SA, CT, p = tensors()
    close(torch.autograd.grad(graph(SA, CT, p).sum(), SA)[0], SLOPES[0])
    with forward_ad.dual_level():
        dual = forward_ad.make_dual(SA.detach(), torch.ones_like(SA))
        close(forward_ad.unpack_dual(graph(dual, CT, p)).tangent, SLOPES[0])


def test_linearize():
    state = tuple(map(torch.tensor, STATE))
    rho, linear = torch.func.linearize(ours.rho, *state)
    close(rho, gsw.rho(*STATE))
    for change in (STATE, WARMER):
        close(linear(*map(torch.tensor, change)), (SLOPES * change).sum(0))


def test_a_traced_gradient_takes_no_slopes_from_another_call():
    graph = make_fx(torch.func.grad(lambda *x: ours.rho(*x).sum(), (0, 1, 2)))
    graph = graph(*map(torch.tensor, WARMER))
    for _ in range(2):
        close(graph(*map(torch.tensor, STATE)), SLOPES)


def test_every_form_of_the_operator_passes_opcheck():
    def everything(SA, CT, p):
        slope = torch.func.grad(lambda CT: ours.rho(SA, CT, p).sum())(CT)
        tangent = torch.func.jvp(lambda CT: ours.rho(SA, CT, p), (CT,), (CT,))[1]
        return slope, tangent, torch.func.vmap(ours.rho)(SA, CT, p)

    calls = operator_calls(make_fx(everything)(*map(torch.tensor, STATE)))
    names = " ".join(x.args[1] for x in calls)
    assert all(x in names for x in ("Backward", "Forward", "Mapped"))
    for call in calls:
        inputs, name, moving, receipt = (*call.args, None)[:4]
        given = tensors([*STATE, STATE[1]][: len(inputs)])
        receipt = receipt and torch.empty(0, dtype=torch.uint8)
        torch.library.opcheck(call.target, (given, name, list(moving), receipt))


def test_forward_and_backward_under_inductor():
    def loss(SA, CT, p):
        return ((ours.rho(SA, CT + 5, p) - 1000) ** 2).sum()

    state, compiled = tensors(STATE - [[0], [5], [0]]), torch.compile(loss, fullgraph=True)
    for _ in range(2):
        close(total := compiled(*state), ((gsw.rho(*STATE) - 1000) ** 2).sum())
        close(torch.autograd.grad(total, state), 2 * (gsw.rho(*STATE) - 1000) * SLOPES)


def test_one_exported_graph_serves_profiles_of_any_size():
    sizes = {0: torch.export.Dim.DYNAMIC, 1: torch.export.Dim.DYNAMIC}
    example = tuple(map(torch.tensor, CAST))
    module = Calling(lambda *x: ours.Nsquared(*x)[0])
    graph = torch.export.export(module, example, dynamic_shapes=[sizes] * 3).module()
    close(graph(*tensors(cast(9, 4))), gsw.Nsquared(*cast(9, 4))[0], 1e-9)


def test_a_size_that_depends_on_the_data():
    module = Calling(lambda SA, CT, p: ours.sigma0(35.0, CT[p < 1000]))
    graph = torch.export.export(module, tuple(map(torch.tensor, STATE))).module()
    close(graph(*tensors(STATE * [[1], [1], [0]])), gsw.sigma0(35, STATE[1]))


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x, y: jnp.outer(x, y).ravel(), lambda x, y: np.outer(x, y).ravel()),
        (lambda x, y: x if len({x.shape, y.shape}) == 1 else y[1:], lambda x, y: x),
    ],
)
def test_shapes_that_symbols_cannot_tell_are_still_right(function, expected):
    graph = make_fx(lambda x, y: wrap(function)(x, y[1:]), tracing_mode="symbolic")
    graph = graph(torch.zeros(3, 1).expand(3, 2)[:, 0], torch.zeros(4))
    found = graph(torch.arange(3.0), torch.arange(4.0))
    close(found, expected(np.arange(3), np.arange(1, 4)))
    assert operator_calls(graph)[0].meta["val"][0].shape == found.shape


def test_other_sizes_and_numbers_do_not_compile_for_ever():
    compiled = whole(ours.rho)
    for size in range(3, 7):
        SA, CT = np.linspace(30, 36, size), np.linspace(0, 20, size)
        with torch.compiler.set_stance("fail_on_recompile" if size > 4 else "default"):
            close(compiled(*tensors([SA, CT]), size * 100.1), gsw.rho(SA, CT, size * 100.1), 1e-14)


def test_compiled_with_named_results_keywords_and_numpy():
    evaluate = wrap(gibbs.seawater.evaluate)

    @whole
    def compiled(SA, CT, p):
        N2 = ours.Nsquared(SA, CT, p=p, lat=None, axis=0).N2
        return N2, evaluate(35, CT, [0, 500], names=("density",))

    for p in (DEPTH, 2 * DEPTH):
        N2, named = compiled(*tensors(CAST[:2]), p)
        close(N2, gsw.Nsquared(*CAST[:2], p)[0], 1e-9)
        close(named["density"], gsw.rho_t_exact(35, CAST[1], [0, 500]))
    assert whole(ours.rho)(torch.ones(3), 10, STATE[2]).dtype == torch.float32


def test_a_compiled_graph_follows_its_functions_grids_and_coefficients():
    def scaling(factor):
        return lambda x: factor * x

    call, x = whole(lambda function, *args: function(*args)), tensors()[1]
    for factor in (2, 3):
        close(call(wrap(scaling(factor)), x), factor * STATE[1])
        close(whole(lambda f: wrap(f)(x))(scaling(factor)), factor * STATE[1])
    for offset in (0, 1):
        (s0,) = tensors([gibbs.ice.potential.s0 + offset])
        ice = eqx.tree_at(lambda x: x.potential.s0, gibbs.ice, s0)
        energy = call(wrap(ice.gibbs_energy), -x, 100.0)
        close(energy, gsw.gibbs_ice(0, 0, -STATE[1], 100) - offset * (273.15 - STATE[1]))
        close(torch.autograd.grad(energy[0], s0)[0], -263.15)
    pressure, thickness = wrap(model.pressure_anomaly), np.full(3, 10.0)
    anomaly = gsw.rho(35, 10, model.rho0 * model.gravity * np.array([5, 10]) / 1e4) - model.rho0
    for step, grid in enumerate([ocean.Layers(thickness)] * 2):
        close(
            call(pressure, 35, x, grid)[0], anomaly[step] * model.gravity * thickness[0] / 2, 1e-9
        )
        thickness *= 2


def test_what_dynamo_cannot_follow_only_breaks_the_graph():
    @torch.compile(backend="aot_eager")
    def compiled(CT, p):
        return ours.rho(35, CT, p), wrap(lambda grid: grid.thickness)(ocean.Layers(CT * 2))

    rho, thickness = compiled(tensors()[1], np.ma.masked_greater(STATE[2], 1000))
    close(rho, gsw.rho(35, STATE[1], [100, np.nan, 700]))
    close(thickness, 2 * STATE[1])
    scaled = torch.compile(lambda x, k: wrap(lambda y: k * y)(x), backend="aot_eager")
    for factor in (2.0, 3.0):
        close(scaled(tensors()[1], factor), factor * STATE[1])
    picked = torch.compile(wrap(lambda x, mask: x[mask]), backend="aot_eager")
    close(picked(tensors()[1], STATE[2] < 1000), [10, 25])
    with pytest.raises(ValueError, match=r"SA \(2,\), CT \(3,\)"):
        torch.compile(ours.rho, backend="aot_eager")(torch.ones(2), torch.ones(3), 0)


def test_transformations_inside_a_compiled_function():
    second = torch.func.vmap(torch.func.jacfwd(torch.func.grad(ours.rho, 1), 1))
    found = whole(second)(*map(torch.tensor, STATE))
    close(found, gsw.rho_second_derivatives(*STATE)[2], 1e-9)


def in_another_process(code, folder, *arguments):
    caches = {"TORCHINDUCTOR_CACHE_DIR": str(folder / "inductor")}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    output = subprocess.check_output(command, cwd=folder, env=os.environ | caches, text=True)
    return output.splitlines()


LOADING = """
import torch, gibbs.torch

state = torch.load("state.pt")
print(*torch.export.load("ours.pt2").module()(*state).tolist())
try:
    torch.export.load("own.pt2").module()(*state)
except Exception as error:
    print(error)
"""


@pytest.mark.release
def test_a_saved_graph_runs_in_another_process_or_says_why_not(tmp_path):
    state, density = tuple(map(torch.tensor, STATE)), wrap(gibbs.seawater.density)
    functions = {"ours": lambda *x: ours.rho(*x) + density(*x), "own": wrap(lambda *x: sum(x))}
    for name, function in functions.items():
        torch.export.save(torch.export.export(Calling(function), state), tmp_path / f"{name}.pt2")
    torch.save(state, tmp_path / "state.pt")
    values, message, *_ = in_another_process(LOADING, tmp_path)
    close(torch.tensor(np.array(values.split(), float)), gsw.rho(*STATE) + gsw.rho_t_exact(*STATE))
    assert "gibbs.torch.wrap took in another process" in message


EDITED = """
import sys, torch, gibbs

def compiled_at_10(function):
    CT = torch.full((3,), 10.0, dtype=torch.float64, requires_grad=True)
    total = torch.compile(function, fullgraph=True)(CT).mean()
    print(total.item(), torch.autograd.grad(total, CT)[0].sum().item())

name, power = sys.argv[1], int(sys.argv[2])
compiled_at_10(lambda CT: getattr(gibbs.torch.gsw, name)(35.0, CT, 100.0) * 2)
own = gibbs.torch.wrap(lambda CT: CT[: power - 1] ** power)
compiled_at_10(lambda CT: own(CT) * 2)
"""


@pytest.mark.release
def test_inductors_caches_serve_no_other_function(tmp_path):
    """The first call of all is compiled too, and imports `gibbs.torch`."""
    for name, power in (("rho", 2), ("specvol", 3), ("rho", 3)):
        found = np.loadtxt(in_another_process(EDITED, tmp_path, name, power))
        slope = getattr(gsw, f"{name}_first_derivatives")(35, 10, 100)[1]
        expected = [getattr(gsw, name)(35, 10, 100), slope], [10**power, power * 10 ** (power - 1)]
        close(torch.tensor(found), 2 * np.array(expected))


@pytest.mark.release
def test_profiles_of_any_size_under_inductor():
    def loss(gsw, SA, CT, p):
        return (gsw.Nsquared(SA, CT, p)[0] * 1e4 + gsw.rho_alpha_beta(SA, CT, p)[1][1:]).sum()

    compiled = torch.compile(partial(loss, ours), fullgraph=True, dynamic=True)
    for size in ((5, 2), (9, 4)):
        state = tensors(cast(*size))
        with torch.compiler.set_stance("fail_on_recompile" if size == (9, 4) else "default"):
            close(compiled(*state), loss(gsw, *cast(*size)), 1e-9)
            assert torch.autograd.gradcheck(
                compiled, state, fast_mode=True, check_undefined_grad=False
            )


@pytest.mark.release
def test_inductor_may_lay_out_and_reuse_memory_as_it_likes():
    product = wrap(lambda x, y: (x * y, jnp.exp(y), x))

    def loss(x, y):
        a, b, c = product((x + 1).T, torch.cat([y, y])[1:4].expand(3, 3))
        return (a.sin() + 2 * b + 3 * c).sum()

    x, y = tensors([STATE / 1000, STATE[1] / 10])
    found = torch.autograd.grad(torch.compile(loss, fullgraph=True)(x, y), (x, y))
    X, Y = STATE.T / 1000 + 1, np.roll(STATE[1], -1) / 10
    close(found[0], (np.cos(X * Y) * Y + 3).T)
    close(found[1], np.roll((np.cos(X * Y) * X + 2 * np.exp(Y)).sum(0), 1))


@pytest.mark.release
def test_a_negated_view_under_inductor():
    CT = torch.tensor(STATE[1])
    compiled = torch.compile(lambda CT: ours.rho(35.0, CT, 100.0), fullgraph=True)
    close(compiled(torch.complex(CT, -CT).conj().imag), gsw.rho(35, STATE[1], 100))


@pytest.mark.release
def test_autocast_and_checkpoints_under_inductor():
    def density(CT):
        with torch.autocast(CT.device.type, torch.bfloat16):
            return ours.rho(35.0, CT @ torch.eye(3), 100.0)

    (CT,) = tensors([STATE[1]], torch.float32)
    checkpointed = partial(torch.utils.checkpoint.checkpoint, density, use_reentrant=False)
    rho = torch.compile(lambda CT: checkpointed(CT), fullgraph=True)(CT)
    close(rho, gsw.rho(35, STATE[1], 100), 1e-6)
    slope = gsw.rho_first_derivatives(35, STATE[1], 100)[1]
    close(torch.autograd.grad(rho.sum(), CT)[0], slope, 1e-2)
