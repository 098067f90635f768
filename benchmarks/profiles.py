"""The profile functions of `gibbs.gsw` on 2000 synthetic casts of 200 levels."""

from functools import partial

import gsw
import numpy as np

import gibbs.gsw

from .timing import fastest, on_device, show

CASTS, LEVELS = 2000, 200


def report() -> None:
    rng, p = np.random.default_rng(0), np.linspace(5, 2000, LEVELS)[:, None] + np.zeros(CASTS)
    SA = 34 + p / 2000 + rng.normal(0, 0.002, p.shape)
    CT = 2 + 18 * np.exp(-p / 600) + rng.normal(0, 0.01, p.shape)
    lon, lat = np.linspace(-60, -10, CASTS), np.linspace(20, 50, CASTS)
    levels = p * 0.995 + 3
    calls = {
        "geo_strf_dyn_height": (SA, CT, p),
        "Nsquared": (SA, CT, p),
        "Turner_Rsubrho": (SA, CT, p),
        "IPV_vs_fNsquared_ratio": (SA, CT, p),
        "sa_ct_interp": (SA, CT, p, levels),
        "tracer_ct_interp": (SA, CT, p, levels),
        "geostrophic_velocity": (CT, lon, lat),
    }
    rows = [["function", "JAX arrays", "NumPy"]]
    for name, host in calls.items():
        ours = getattr(gibbs.gsw, name)
        theirs, *times = fastest(
            partial(getattr(gsw, name), *host),
            partial(ours, *on_device(host)),
            partial(ours, *host),
            seconds=0.5,
        )
        rows.append([name, *(f"{theirs / x:.1f}x" for x in times)])
    show(f"Speed-up over gsw, {CASTS} casts of {LEVELS} levels", rows)
