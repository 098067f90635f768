"""Between a model's variables and a CTD's, and the freezing point, against gsw."""

import re
from functools import partial

import gsw
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax.sharding import AxisType, NamedSharding, PartitionSpec
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import ocean
from tests.properties.columns.by_gsw import levitus
from tests.support import assert_lowers, slow

EQUATIONS = [
    ocean.teos10,
    slow(ocean.jmd95),
    slow(ocean.linear(variables=("Sstar", "CT"))),
    slow(ocean.linear(variables=("SR", "pt"))),
]
# The North Pacific, where the anomaly is greatest; the Baltic; and the Weddell Sea
CTD = np.array([[34.6, 7, 34.5], [2.1, 12, -1.5], [2200, 30, 700], [191, 20, -41], [43, 57, -71]])


def by_gsw(eos, SP, t, p, lon, lat):
    SA, Sstar = gsw.SA_from_SP(SP, p, lon, lat), gsw.Sstar_from_SP(SP, p, lon, lat)
    S = {"SA": SA, "SP": SP, "SR": gsw.SR_from_SP(SP), "Sstar": Sstar}[eos.variables[0]]
    return np.array([S, (gsw.CT_from_t if "CT" in eos.variables else gsw.pt0_from_t)(SA, t, p)])


def frozen_by_gsw(eos, S, p):
    SA = gsw.SR_from_SP(S) if "SP" in eos.variables else S
    CT = gsw.CT_freezing(SA, p, 0)
    return CT if "CT" in eos.variables else gsw.pt_from_CT(SA, CT)


@pytest.mark.slow
@pytest.mark.parametrize("eos", EQUATIONS)
def test_against_gsw(eos):
    own = by_gsw(eos, *CTD)
    assert_allclose(ocean.from_observed(eos, *CTD), own, rtol=0, atol=1e-10)
    assert_allclose(ocean.to_observed(eos, *own, *CTD[2:]), CTD[:2], rtol=0, atol=1e-10)
    wanted = frozen_by_gsw(eos, own[0], CTD[2])
    assert_allclose(ocean.freezing_temperature(eos, own[0], CTD[2]), wanted, rtol=0, atol=1e-10)


def all_three(eos, S, T, p, lon, lat):
    there, back = (f(eos, S, T, p, lon, lat) for f in (ocean.to_observed, ocean.from_observed))
    return jnp.stack([*there, *back, ocean.freezing_temperature(eos, S, p)])


@pytest.mark.slow
@pytest.mark.parametrize("eos", [ocean.teos10, ocean.jmd95])
def test_slopes_undershoots_and_land(eos):
    def theirs(x):
        return np.r_[by_gsw(eos, *x), frozen_by_gsw(eos, x[0], x[2])]

    states = np.tile(CTD[:, 0] + 0.5, (6, 1))
    states[1:, 0] = 0, -0.05, -1, -1.01, np.nan
    function = partial(all_three, eos)

    @jax.jit
    @jax.vmap
    def ours(x):
        return function(*x), *(d(lambda x: function(*x))(x) for d in (jax.jacfwd, jax.jacrev))

    values, forward, reverse = map(np.asarray, ours(states))
    wanted = np.array([theirs(states[0] + d) - theirs(states[0] - d) for d in 1e-3 * np.eye(5)])
    assert_allclose(forward[0, 2:], wanted.T / 2e-3, rtol=1e-6, atol=1e-10)
    assert_allclose(reverse, forward, rtol=1e-9, atol=1e-14, equal_nan=False)
    assert_allclose(values[1:4], [values[1]] * 3, rtol=1e-12, equal_nan=False)
    assert np.isnan(values[4:]).all() and np.isfinite(forward).all()
    assert_array_equal(reverse[4:], 0)
    # At the model's state for the first reading, the operator's slopes are the inverse matrix.
    inverse = np.asarray(ours(np.tile(np.r_[values[0, 2:4], states[0, 2:]], (6, 1)))[1])
    assert_allclose(inverse[0, :2, :2] @ wanted.T[:2, :2] / 2e-3, np.eye(2), atol=1e-8)


@pytest.mark.slow
@pytest.mark.mesh
def test_float32_on_a_mesh():
    def both(*state):
        results, pull = jax.vjp(partial(all_three, ocean.teos10), *state)
        return results, pull(results)

    mesh = jax.make_mesh((4,), ("x",), axis_types=(AxisType.Auto,))
    state = jax.device_put([*np.tile(np.float32(CTD), 4)], NamedSharding(mesh, PartitionSpec("x")))
    compiled = jax.jit(both).lower(*state).compile()
    assert not re.search("all-(reduce|gather|to-all)|collective-", compiled.as_text())
    found = compiled(*state)[0]
    assert found.dtype == np.float32
    assert_allclose(found[2:4, :3], by_gsw(ocean.teos10, *CTD), rtol=0, atol=2e-5)
    assert_allclose(found[4, :3], frozen_by_gsw(ocean.teos10, CTD[0], CTD[2]), rtol=0, atol=2e-4)
    assert_lowers(partial(all_three, ocean.teos10), *CTD)


@pytest.mark.slow
def test_the_climatology():
    ds = levitus().chunk(month=1)
    place = ds.depth.drop_attrs(), ds.lon, ds.lat
    SP, t = ocean.to_observed(ocean.jmd95, ds.so, ds.thetao, *place)
    assert t.chunks and t.attrs["standard_name"] == "sea_water_temperature"
    assert_allclose(t, gsw.t_from_CT(ds.SA, ds.CT, ds.depth), rtol=0, atol=1e-10)
    own = ocean.from_observed(ocean.teos10, SP, t, *place)
    assert_allclose(own, [ds.SA, ds.CT], rtol=0, atol=1e-10)
    frozen = ocean.freezing_temperature(ocean.teos10, ds.SA, place[0])
    assert_allclose(frozen, gsw.CT_freezing(ds.SA, ds.depth, 0), rtol=0, atol=1e-10)


def test_an_equation_that_does_not_say_is_refused():
    with pytest.raises(ValueError, match="do not say which salinity and temperature"):
        ocean.to_observed(ocean.linear(), *CTD)
    with pytest.raises(TypeError, match="the eos of a Boussinesq"):
        ocean.freezing_temperature(ocean.Boussinesq(ocean.teos10), 35, 0)
