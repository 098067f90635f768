"""The value and the first gradient of every public pointwise function.

To compile them all takes half an hour of one core, so only `--compile-all` does. Without it, each
runs an operation at a time, as under `jax.disable_jit`. Compiled then are the properties of each
phase, as one program, and a function of each other kind.
"""

import functools
import itertools

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gibbs
from gibbs.engine.calling import call_of, is_pointwise
from tests.exact.arithmetic import with_slopes
from tests.support import assert_is_a_unit

from .cases import CASES, NO_SLOPE, RENAMED, SIZE, public_functions

SOLUTES = "S SA SA1 SA2 SA_bulk SA_ref SA_seaice SP SR Sstar Cl q".split()
APPROACH = (1e-6, 1e-9, 1e-12, 0.0)
FILLS, FILLED = (1e20, -999.0), 16
MAY_BE_NEGATIVE = (
    "h h_bulk h_pot_bulk z depth P geo_strf_dyn_height sea_surface_geopotential pot_enthalpy_ice"
).split()
NONE_IN_DRY_AIR = [
    f"air_over_{phase}.{name}"
    for phase in ("ice", "water")
    for name in ("saturation_temperature", "condensation_level")
]
QUICK = {
    "gsw.rho", "gsw.SA_from_SP", "gsw.t_freezing", "seawater.conservative_temperature",
    "seawater.density", "seawater.haline_contraction", "ice.density", "ocean.teos10.density",
}  # fmt: skip
COMPILED = QUICK | {
    "air_over_sea.saturation_humidity", "freezing.brine_salinity", "salinity.SP_from_C",
    "gsw.SA_CT_from_sigma0_spiciness0", "gsw.frazil_properties_potential_poly",
    "gsw.rho_second_derivatives", "ocean.jmd95.density", "water.density_at",
}  # fmt: skip
PHASES = ["seawater", "ice", "water", "air", "sea_ice", "ocean.teos10"]
# Their oracles take a minute, and their code is that of air_over_water.
FOR_A_RELEASE = ["air_over_ice.condensation_level", "air_over_ice.wet_bulb_temperature"]


def group(name):
    """Those that share a potential, and so their traced derivatives and the oracle's numbers."""
    owner, _, method = name.rpartition(".")
    kind = next((x for x in ("CT_exact", "t_exact", "freez", "ice") if x in method), "")
    return pytest.mark.xdist_group(f"slopes of {owner} {kind if owner == 'gsw' else ''}")


def parameters(names):
    for name in names:
        tier = pytest.mark.release if name in FOR_A_RELEASE else pytest.mark.slow
        yield pytest.param(name, marks=[group(name), *([] if name in QUICK else [tier])])


def solutes(name):
    return [key for key in CASES[name].arrays if key in SOLUTES]


def points(name):
    """Those of the case; then the first of them, as each of its solutes falls to zero.

    In front of all, each argument in turn holds a fill value.
    """
    return [
        np.concatenate([
            [FILLS[n % 2] if n // 2 == i else x[0] for n in range(FILLED)],
            x,
            *(APPROACH if key == solute else [x[0]] * 4 for solute in solutes(name)),
        ])
        for i, (key, x) in enumerate(CASES[name].arrays.items())
    ]  # fmt: skip


def with_gradient(function, arrays):
    """The results, and a function from the number of one of them to its slopes."""
    results, back = jax.vjp(lambda *x: jax.tree.leaves(function(*x)), *arrays)
    return results, lambda n: back([jax.numpy.full_like(y, i == n) for i, y in enumerate(results)])


def compiled(function, arrays):
    """By result: the value, then the slope in each argument, at each point."""

    @jax.jit
    def program(arrays, chosen):
        results, slopes = with_gradient(function, arrays)
        return results, slopes(chosen)

    return np.array([[y, *program(arrays, n)[1]] for n, y in enumerate(program(arrays, 0)[0])])


@functools.cache
def computed(name, compile_all):
    function, arrays = CASES[name].function, points(name)
    if compile_all or name in COMPILED:
        return compiled(function, arrays)
    with jax.disable_jit():
        results, slopes = with_gradient(function, arrays)
        return np.array([[y, *slopes(n)] for n, y in enumerate(results)])


@pytest.fixture
def ours(pytestconfig):
    return lambda name: computed(name, pytestconfig.getoption("compile_all"))[..., FILLED:].copy()


@functools.cache
def exactly(name):
    return np.array(with_slopes(CASES[name].exact, [x[0] for x in CASES[name].arrays.values()]))


def assert_exact(name, found):
    """`found` is by result, then value and slopes."""
    case, expected = CASES[name], exactly(name)
    found, state = found[: len(expected)], np.array([x[0] for x in case.arrays.values()])
    assert_allclose(found[:, 0], expected[:, 0], rtol=case.error[0], equal_nan=False, err_msg=name)
    # A slope that is zero is a difference of terms as large as the value over the argument.
    limit = case.error[1] * abs(expected[:, 1:]) + 1e-12 * abs(expected[:, :1] / state)
    assert (abs(found - expected)[:, 1:] <= limit).all(), (name, found / expected)


@pytest.mark.parametrize("name", [*parameters(x for x in CASES if CASES[x].exact)])
def test_against_100_digits(name, ours):
    assert_exact(name, ours(name)[..., 0])


@pytest.mark.parametrize("name", [*parameters(f"{x}.evaluate" for x in PHASES)])
def test_all_properties_of_a_phase_in_one_program(name):
    evaluate, arrays = CASES[name].function.func, list(CASES[name].arrays.values())
    names = evaluate.model.property_names()
    cases = {x: name.replace("evaluate", x) for x in sorted(names)}
    names = [x for x in cases if CASES[cases[x]].arrays.keys() == CASES[name].arrays.keys()]
    assert len(names) >= 8
    found = compiled(functools.partial(evaluate, names=names), arrays)
    for method, row in zip(names, found, strict=True):
        assert_exact(cases[method], row[None, :, 0])


@pytest.mark.filterwarnings("ignore:.*range")
@pytest.mark.parametrize("name", [*parameters(x for x in CASES if CASES[x].peer)])
def test_against_a_peer(name, ours):
    def theirs(i=0, step=0):
        moved = (x + step * (i == j) for j, x in enumerate(arrays))
        return np.array(jax.tree.leaves(CASES[name].peer(*moved)))

    arrays, found = list(CASES[name].arrays.values()), ours(name)[..., :SIZE]
    expected = theirs()
    assert np.isfinite(expected[0]).sum() >= 4
    sizes = np.nanmax(abs(expected), axis=1, initial=0)
    for values, wanted, size in zip(found[:, 0], expected, sizes, strict=True):
        assert_allclose(values, wanted, rtol=0, atol=1e-10 * size)
    for i, x in enumerate(arrays):
        step = 1e-5 * abs(x).max()
        near, far = (theirs(i, d) - theirs(i, -d) for d in (step, 2 * step))
        slopes = (8 * near - far) / (12 * step)
        for slope, wanted, size in zip(found[:, 1 + i], slopes, sizes, strict=True):
            known = np.isfinite(wanted)
            limit = 1e-6 * abs(wanted[known]).max(initial=0) + 1e-13 * size / step
            assert_allclose(
                slope[known], wanted[known], rtol=0, atol=limit, err_msg=f"argument {i}"
            )


@pytest.mark.parametrize("name", [*parameters(x for x in CASES if solutes(x))])
def test_zero_is_the_limit_of_its_approach(name, ours):
    found, wrong = ours(name), []
    if name in NONE_IN_DRY_AIR:
        assert np.isnan(found[:, 0, -1]).all()
        found[:, 0, -4:] = np.nan
    for n, solute in enumerate(solutes(name)):
        for index in np.ndindex(found.shape[:2]):
            far, near, nearest, zero = found[index][SIZE + 4 * n :][:4]
            if np.isnan(found[index[0], 0, SIZE + 4 * n + 2]):
                continue
            first, last = near - far, nearest - near
            noise = 1e-7 * max(abs(nearest), np.nan_to_num(abs(found[index][0])))
            if abs(last) > noise and last * first > 0.9 * first**2:
                is_right = zero == np.sign(last) * np.inf
            else:
                is_right = abs(zero - nearest) <= abs(last) + noise
            if not is_right:
                wrong.append(
                    f"{solute} {index}: {far:.9g} {near:.9g} {nearest:.9g}, then {zero:.9g}"
                )
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize("name", [*parameters(CASES)])
def test_a_fill_value_in_any_argument_is_a_bad_point(name, pytestconfig):
    found = computed(name, pytestconfig.getoption("compile_all"))
    for n, (key, fill) in enumerate(itertools.product(CASES[name].arrays, FILLS)):
        if fill > 0 or key not in MAY_BE_NEGATIVE:
            assert np.isnan(found[:, 0, n]).all() and not found[:, 1:, n].any(), (key, fill)


def test_none_is_left_out():
    def body(function):
        function = getattr(function, "func", function)
        return call_of(function).definition if is_pointwise(function) else None

    owners = [getattr(x, name) for x in (gibbs, gibbs.ocean) for name in x.__all__]
    owners = [gibbs, gibbs.ocean.Boussinesq(gibbs.ocean.teos10), *owners]
    checked = {found.body for x in CASES.values() if (found := body(x.function))}
    checked |= {body(x).body for x in RENAMED.values()}
    assert COMPILED <= set(CASES)
    public = {pair for owner in owners for pair in public_functions(owner)}
    assert len(public) > 500
    assert {name for name, x in public if body(x).body not in checked} == set(NO_SLOPE)


def test_every_result_has_a_unit():
    functions = [x.function for x in CASES.values()] + [*RENAMED.values()]
    pairs = ((getattr(x, "func", x), getattr(x, "keywords", {})) for x in functions)
    results = [y for x, given in pairs if is_pointwise(x) for y in call_of(x).quantities(**given)]
    assert len(results) > 600
    for units in {x.units for x in results}:
        assert_is_a_unit(units)
