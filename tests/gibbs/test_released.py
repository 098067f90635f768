"""Programs and files of each release keep working."""

import functools
import inspect
import json
import shutil
import subprocess
import sys

import equinox as eqx
import gsw
import jax
import numpy as np
import pandas as pd
import pytest
import xarray as xr
import xeos
from numpy.testing import assert_allclose

import gibbs
from gibbs.cli.app import run
from tests.exact import equilibria
from tests.exact.arithmetic import with_slopes
from tests.support import ROOT

RELEASED = ROOT / "tests" / "released"


@pytest.fixture(params=["0.1.0", "0.2.0"])
def release(request):
    return RELEASED / request.param


def member(owner, name):
    """The listed methods are those of an instance."""
    return getattr(owner(gibbs.ocean.teos10) if owner is gibbs.ocean.Boussinesq else owner, name)


def test_every_name_and_argument(release):
    for name, arguments in json.loads((release / "api.json").read_text()).items():
        found = functools.reduce(member, name.split(".")[1:], gibbs)
        if arguments:
            parameters = inspect.signature(found).parameters.values()
            parameters = [p for p in parameters if p.kind is not p.VAR_POSITIONAL]
            assert len(parameters) >= len(arguments), name
            for parameter, argument in zip(parameters, arguments, strict=False):
                expected, _, default = argument.partition("=")
                assert parameter.name == expected, name
                assert default in ("", "...", repr(parameter.default)), name
                assert not default or parameter.default is not parameter.empty, name
            added = [p for p in parameters[len(arguments) :] if p.kind is not p.VAR_KEYWORD]
            assert all(p.default is not p.empty for p in added), name


def test_the_old_import_paths_of_the_extension_points():
    from gibbs.properties.calculus import Jet, solve
    from gibbs.properties.calling import pointwise

    assert (Jet, solve, pointwise) == (gibbs.extend.Jet, gibbs.extend.solve, gibbs.extend.pointwise)


def test_the_old_paths_of_the_properties():
    from gibbs.properties.calculus.newton import solve
    from gibbs.properties.freezing import Freezing
    from gibbs.properties.saturated_air import WetAir

    from gibbs.properties import LiquidGibbs

    assert (solve, Freezing, WetAir) == (gibbs.extend.solve, gibbs.Freezing, gibbs.WetAir)
    assert isinstance(gibbs.seawater_iapws95.potential.water, LiquidGibbs)


def test_a_method_of_the_whole_state():
    class Extended(gibbs.Seawater):
        @gibbs.extend.pointwise("impedance [kg m-2 s-1]")
        def impedance(self, *state):
            return self.density(*state) * self.sound_speed(*state)

    found = Extended(gibbs.seawater.potential).impedance(SA=31, t=7, p=2500)
    assert_allclose(found, gsw.rho_t_exact(31, 7, 2500) * gsw.sound_speed_t_exact(31, 7, 2500))


def test_a_property_follows_the_one_that_a_subclass_changes():
    class Changed(gibbs.Seawater):
        def specific_volume(self, SA, t, p):
            return super().specific_volume(SA, t, p) / 2

        def enthalpy(self, SA, t, p):
            return super().enthalpy(SA, t, p) + 100

    model, state = Changed(gibbs.seawater.potential), (31, 7, 2500)
    work = (101325 + 2500e4) * gsw.specvol_t_exact(*state)
    assert_allclose(model.density(*state), 2 * gsw.rho_t_exact(*state))
    assert_allclose(model.internal_energy(*state), gsw.enthalpy_t_exact(*state) + 100 - work)


def test_a_saved_model(release):
    blank = jax.tree.map(np.zeros_like, gibbs.freezing)
    model = eqx.tree_deserialise_leaves(release / "freezing.eqx", blank)
    assert_allclose(model.temperature(35, 500), gsw.t_freezing(35, 500, 0), rtol=1e-10)


def loaded(name, like):
    blank = jax.tree.map(lambda x: 0 * x + 1, like)
    return eqx.tree_deserialise_leaves(RELEASED / "0.2.0" / f"{name}.eqx", blank)


def test_a_saved_ocean_model():
    model = loaded("boussinesq", gibbs.ocean.Boussinesq(gibbs.ocean.roquet55))
    rho = xeos.equation_of_state("teos10-poly55").rho(10.0, 35.0, 3000 * 1026 * 9.81e-4)
    assert_allclose(model.density_anomaly(35, 10, 3000), rho - 1026, rtol=1e-11)


@pytest.mark.slow
def test_saved_air_over_sea():
    model, state = loaded("air_over_sea", gibbs.air_over_sea), (35.0, 291.0, 9e4)
    expected = with_slopes(equilibria.air_over_sea.saturation_humidity, state)[0][0]
    assert_allclose(model.saturation_humidity(*state), expected, rtol=1e-11)


@pytest.mark.parametrize("suffix", [".csv", ".nc"])
def test_a_converted_file_is_read_whole(release, suffix, tmp_path):
    def read(path):
        return pd.read_csv(path, comment="#") if suffix == ".csv" else xr.load_dataset(path)

    source, target = release / f"cast{suffix}", tmp_path / f"again{suffix}"
    assert run(["convert", str(source), "-o", str(target)]) == 0
    old, new = read(source), read(target)
    assert set(old) <= set(new)
    for name in set(old) - {"gibbs_conversion", "station"}:
        assert_allclose(new[name], old[name], rtol=1e-9)


@pytest.mark.slow
def test_a_checkout_without_symlinks(tmp_path):
    for folder in ("gibbs", "engine", "potentials", "properties"):
        shutil.copytree(ROOT / folder, tmp_path / folder, symlinks=True)
    for name in ("engine", "potentials", "properties"):
        (tmp_path / "gibbs" / name).unlink()
        (tmp_path / "gibbs" / name).write_text(f"../{name}")
    script = "import gibbs.properties as p; print(p.__file__)"
    found = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert found.startswith(str(tmp_path / "properties"))
