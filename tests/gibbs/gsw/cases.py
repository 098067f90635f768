"""Test parameters that keep each function in one worker, which then traces it only once."""

import pytest

QUICK = """
    CT_freezing CT_from_t SA_from_SP SP_from_C alpha cp_t_exact enthalpy p_from_z pt0_from_t rho
    rho_alpha_beta rho_ice rho_t_exact sigma0 sound_speed spiciness0 t_from_CT z_from_p
""".split()


def by_function(names):
    return [pytest.param(name, marks=[*marks(name)]) for name in names]


def marks(name):
    yield pytest.mark.xdist_group(group(name))
    if name not in QUICK:
        yield pytest.mark.slow


def group(name):
    """Related functions also share most of their traced derivatives."""
    for word in ("melting", "frazil", "freez", "CT_exact", "ice"):
        if word in name:
            return word
    return name


def as_tuple(results):
    return results if isinstance(results, tuple) else (results,)
