"""Float32, lowering for cuda and tpu, and sharded input. Nothing here runs on a GPU or TPU."""

import inspect
import re

import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.sharding import AxisType, NamedSharding, PartitionSpec
from numpy.testing import assert_allclose

import gibbs
import gibbs.gsw
from gibbs import freezing, seawater
from gibbs.engine.calling import is_pointwise
from tests.support import assert_lowers, ocean

OPTIONS = {
    "derivative": {"order": None},
    "enthalpy_derivative": {"order": (0, 1, 1)},
    "evaluate": {"names": ["thermal_expansion"]},
} | dict.fromkeys(["alpha", "beta", "cabbeling", "thermobaricity"], {"temperature": "potential"})
OWNERS = (
    "seawater seawater_iapws95 ice water freezing sea_ice evaporation sublimation salinity "
    "jackett2006 temperature_scales validity air air_over_sea"
)


def array_functions(owner):
    for name in getattr(owner, "__all__", None) or dir(type(owner)):
        function = getattr(owner, name, None)
        if is_pointwise(function):
            yield name, function


@pytest.mark.release
@pytest.mark.parametrize("owner", [*OWNERS.split(), "triple_line"])
def test_every_array_function_lowers(owner):
    owner = getattr(gibbs, owner)
    functions = (
        [("triple_line", owner)] if inspect.isfunction(owner) else list(array_functions(owner))
    )

    if owner is gibbs.seawater_iapws95:  # These are slow to trace, and are those of `seawater`.
        functions = [pair for pair in functions if "temperature" not in OPTIONS.get(pair[0], ())]

    def everything(x):
        results = []
        for name, function in functions:
            options = OPTIONS.get(name, {})
            required = [
                n for n, p in inspect.signature(function).parameters.items() if p.default is p.empty
            ]
            count = len(required) - len(options)
            results.append(
                function(*x[:count], **{k: v or (1,) * count for k, v in options.items()})
            )
        return results

    assert functions
    assert_lowers(everything, list(np.ones((6, 8))))


@pytest.mark.release
def test_mixtures_of_air_and_vapour_lower():
    assert_lowers(lambda *x: (gibbs.wet_air.cp(*x), gibbs.sea_vapour.cp(*x)), *np.ones((3, 8)))


MAIN = {
    "density": (seawater.density, 3),
    "CT": (seawater.conservative_temperature, 3),
    "freezing": (freezing.temperature, 2),
    "SA_from_SP": (gibbs.salinity.SA_from_SP, 4),
}


def with_gradient(function):
    return lambda *x: (function(*x), jax.grad(lambda x: function(*x).sum())(x))


@pytest.mark.parametrize("name", MAIN)
def test_gradients_lower(name):
    function, count = MAIN[name]
    assert_lowers(with_gradient(function), *np.ones((count, 8)))


@pytest.mark.parametrize("x64", [False, True])
def test_float32_errors(x64):
    SA, t, p = (x.astype(np.float32) for x in ocean(200_000))
    SA[:100] = 0
    exact = [x.astype(np.float64) for x in (SA, t, p)]
    with jax.enable_x64(x64):
        SA, t, p = map(jnp.asarray, (SA, t, p))
        for ours, expected, limit in [
            (seawater.density(SA, t, p), gsw.rho_t_exact(*exact), 5e-4),
            (seawater.conservative_temperature(SA, t, p), gsw.CT_from_t(*exact), 3e-5),
            (freezing.temperature(SA, p), gsw.t_freezing(exact[0], exact[2], 0), 3e-4),
        ]:
            assert ours.dtype == np.float32
            assert abs(np.asarray(ours) - expected).max() < limit


def test_float32_slopes_in_fresh_water():
    zero = jnp.float32(0)
    assert_allclose(jax.grad(freezing.temperature)(zero, zero), -0.0592, atol=1e-4)
    assert_allclose(
        jax.grad(seawater.conservative_temperature)(zero, 10, zero),
        gsw.CT_first_derivatives(0, 10)[0],
        rtol=1e-3,
    )
    assert_allclose(
        seawater.haline_contraction(zero, 10, zero), gsw.beta_const_t_exact(0, 10, 0), rtol=1e-5
    )


@pytest.mark.slow
@pytest.mark.parametrize("axis_type", [AxisType.Auto, AxisType.Explicit], ids=["auto", "explicit"])
@pytest.mark.parametrize("name", [*MAIN, "looped"])
@pytest.mark.mesh
def test_sharded_input_stays_sharded(name, axis_type):
    function, count = MAIN.get(name, (seawater.temperature_of_maximum_density, 2))
    whole = list(np.random.default_rng(0).uniform(1, 35, (count, 64)))
    mesh = jax.make_mesh((4,), ("x",), axis_types=(axis_type,))
    sharding = NamedSharding(mesh, PartitionSpec("x"))
    expected = jax.jit(with_gradient(function))(*whole)
    with jax.set_mesh(mesh):
        parts = jax.device_put(whole, sharding)
        compiled = jax.jit(with_gradient(function)).lower(*parts).compile()
        results = [compiled(*parts), function(*parts)]
    assert not re.search(
        "all-(reduce|gather|to-all)|collective-|reduce-scatter", compiled.as_text()
    )
    for ours, single in zip(
        jax.tree.leaves(results), jax.tree.leaves([expected, expected[0]]), strict=True
    ):
        assert ours.sharding.is_equivalent_to(sharding, 1)
        assert_allclose(ours, single, rtol=1e-12, atol=1e-16)


@pytest.mark.mesh
def test_vmap_of_a_looped_solve_over_an_explicit_axis():
    SA = np.linspace(0, 30, 8)
    with jax.set_mesh(jax.make_mesh((4,), ("x",), axis_types=(AxisType.Explicit,))):
        parts = jax.device_put(SA, PartitionSpec("x"))
        ours = jax.jit(jax.vmap(lambda SA: gibbs.gsw.CT_maxdensity(SA, 100.0)))(parts)
    assert_allclose(ours, gsw.CT_maxdensity(SA, 100), atol=1e-9)


@pytest.mark.mesh
def test_vmap_over_one_of_two_explicit_axes():
    SA = np.linspace(0, 30, 16).reshape(4, 4)
    with jax.set_mesh(jax.make_mesh((2, 2), ("x", "y"), axis_types=(AxisType.Explicit,) * 2)):
        parts = jax.device_put(SA, PartitionSpec("x", "y"))
        ours = jax.vmap(lambda SA: gibbs.gsw.CT_maxdensity(SA, 100.0))(parts)
    assert ours.sharding.is_equivalent_to(parts.sharding, 2)
    assert_allclose(ours, gsw.CT_maxdensity(SA, 100), atol=1e-9)


@pytest.mark.mesh
def test_one_solve_inside_shard_map_beside_replicated_input_and_on_no_mesh():
    mesh, spec = jax.make_mesh((4,), ("x",)), PartitionSpec("x")
    SA, p = np.linspace(0, 30, 8), np.full(8, 100.0)
    parts = jax.device_put(SA, NamedSharding(mesh, spec))
    mapped = jax.shard_map(
        lambda SA: gibbs.gsw.CT_maxdensity(SA, 100.0), mesh=mesh, in_specs=spec, out_specs=spec
    )
    for ours in (
        jax.jit(mapped)(parts),
        gibbs.gsw.CT_maxdensity(parts, p),
        gibbs.gsw.CT_maxdensity(SA, p),
    ):
        assert_allclose(ours, gsw.CT_maxdensity(SA, p), atol=1e-9)
    assert_allclose(gibbs.salinity.SA_from_SP(parts, p, 0, 0), gsw.SA_from_SP(SA, p, 0, 0))
