"""A small synthetic cast, and what gsw makes of any cast."""

import re
import shlex

import gsw
import numpy as np
from numpy.testing import assert_allclose

SP, t, p = (
    np.array([34.5, 34.75, 35.0]),
    np.array([20.5, 10.25, 3.5]),
    np.array([5.0, 500.5, 2000.0]),
)
lon, lat = -150.5, 30.25
PLAIN = "SP,t,p,lon,lat\n" + "".join(
    f"{a},{b},{c},{lon},{lat}\n" for a, b, c in zip(SP, t, p, strict=True)
)


def by_gsw(SP=SP, t=t, p=p, lon=lon, lat=lat, SA=None):
    SA = gsw.SA_from_SP(SP, p, lon, lat) if SA is None else SA
    return {
        "absolute_salinity": SA,
        "conservative_temperature": gsw.CT_from_t(SA, t, p),
        "potential_temperature": gsw.pt0_from_t(SA, t, p),
        "density": gsw.rho_t_exact(SA, t, p),
        "sound_speed": gsw.sound_speed_t_exact(SA, t, p),
        "freezing_temperature": gsw.t_freezing(SA, p, 0),
    }


def assert_like_gsw(values_of, missing=False, **cast):
    """To the ten digits that CSV output has."""
    for name, expected in by_gsw(**cast).items():
        assert_allclose(
            values_of(name),
            np.where(missing, np.nan, expected),
            rtol=6e-10,
            atol=1e-11,
            err_msg=name,
        )


def first_options(refusal):
    """For each doubt in a refusal, the first remedy."""
    remedies = (doubt.rpartition("; give ")[2] for doubt in refusal.split(". Also, "))
    return [word for remedy in remedies for word in shlex.split(re.split(" or,? ", remedy)[0])]
