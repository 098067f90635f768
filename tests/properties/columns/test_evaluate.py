"""Properties of a Boussinesq model at a point, and several from one call."""

import re

import gsw
import jax
import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from gibbs import ocean

model = ocean.Boussinesq(ocean.teos10, dbar_per_metre=1)
NAMES = ["density_anomaly", "thermal_expansion", "haline_contraction"]
S, T, depth = np.array([[7.0, 34.7, 38], [2, 11, 28], [50, 4000, 900]])


def test_against_gsw():
    found, rho = model.evaluate(S, T, depth, names=NAMES), gsw.rho(S, T, depth)
    wanted = rho - 1026, *(f(S, T, depth) * rho / 1026 for f in (gsw.alpha, gsw.beta))
    assert_allclose([found[name] for name in NAMES], wanted, rtol=1e-10)


def test_every_name_gives_what_its_method_gives():
    names = model.property_names()
    assert set(names) == {*NAMES, "buoyancy", "dynamic_enthalpy"}
    found = model.evaluate(xr.DataArray([*S, -2]), np.r_[T, 0], 100, names=names)
    for name in names:
        alone = getattr(model, name)(xr.DataArray([*S, -2]), np.r_[T, 0], 100)
        assert_allclose(found[name], alone, rtol=1e-12)
        assert_array_equal(np.isnan(found[name]), [0, 0, 0, 1])
        assert (found[name].name, found[name].attrs) == (alone.name, alone.attrs)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["density"], "unknown property 'density'; choose from buoyancy, density_anomaly"),
        (["pressure_anomaly"], "unknown property 'pressure_anomaly'"),
        (["potential_density"], "unknown property 'potential_density'"),
        ("buoyancy", "names must be a list"),
        ([], "names must be a list"),
    ],
)
@pytest.mark.parametrize("transform", [lambda f: f, jax.jit])
def test_names_that_it_does_not_know(names, message, transform):
    with pytest.raises(ValueError, match=message):
        transform(lambda S: model.evaluate(S, T, depth, names=names))(S)


@pytest.mark.cpu
def test_they_come_from_one_loop():
    field = np.ones(4096)
    program = jax.jit(lambda *x: model.evaluate(*x, names=NAMES)).lower(*[field] * 3).compile()
    loops = re.findall(r"= (.*\[4096.*?) fusion\(", program.as_text())
    assert [x.count("[") for x in loops] == [3]
    assert program.memory_analysis().temp_size_in_bytes < field.size


def test_potential_density():
    assert_allclose(model.potential_density(S, T), 1000 + gsw.sigma0(S, T), rtol=1e-14)
    found = model.potential_density(S, T, [2000, 2000, 13000])
    assert_allclose(found, 1000 + gsw.sigma2(S, T) + [0, 0, np.nan], rtol=1e-14)


def test_only_that_at_the_surface_has_the_name_that_cf_gives():
    surface, deep = (model.potential_density(xr.DataArray(S), T, p) for p in (0, 2000))
    assert (surface.standard_name, surface.units) == ("sea_water_potential_density", "kg m-3")
    assert (deep.name, deep.units) == ("potential_density_at_p_ref", "kg m-3")
    assert "standard_name" not in deep.attrs
