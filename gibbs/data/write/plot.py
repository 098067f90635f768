"""A T-S diagram with density contours and the freezing line, beside the profiles."""

from pathlib import Path
from typing import Any

import numpy as np

from ...standards import freezing, seawater

PLOT_SUFFIXES = (".png", ".pdf", ".svg")

_SALINITY, _TEMPERATURE = "Absolute Salinity (g/kg)", "Conservative Temperature (°C)"
_SIGMA, _PRESSURE = r"$\sigma_0$ (kg/m³)", "Sea pressure (dbar)"


def save_plot(sample: np.ndarray, title: str, path: Path, suffix: str) -> None:
    """`sample` has the rows SA, CT and p."""
    from matplotlib.figure import Figure

    SA, CT, p = sample[:, np.isfinite(sample).all(axis=0)]
    figure = Figure(figsize=(12, 5.5), layout="constrained")
    figure.suptitle(title if SA.size else f"{title}: no usable points", parse_math=False)
    diagram, *profiles = figure.subplots(1, 4, width_ratios=(2.6, 1, 1, 1))
    style = {
        "c": p,
        "cmap": "viridis_r",
        "s": 10 if SA.size < 5000 else 2,
        "linewidths": 0,
        "rasterized": True,
    }
    points = diagram.scatter(SA, CT, zorder=3, **style)
    diagram.set(xlabel=_SALINITY, ylabel=_TEMPERATURE)
    if SA.size:
        _draw_background(diagram, SA, CT)
        figure.colorbar(points, ax=diagram, label=_PRESSURE).ax.invert_yaxis()
    for axes, values, label in zip(
        profiles, (CT, SA, _sigma0(SA, CT)), (_TEMPERATURE, _SALINITY, _SIGMA), strict=True
    ):
        axes.scatter(values, p, **style)
        axes.set_xlabel(label.replace(" (", "\n("))
        axes.invert_yaxis()
        axes.locator_params(axis="x", nbins=3)
        axes.tick_params(labelleft=axes is profiles[0])
        axes.grid(alpha=0.3)
    figure.savefig(path, format=suffix[1:].lower(), dpi=130)


def _sigma0(SA: np.ndarray, CT: np.ndarray) -> np.ndarray:
    return seawater.density(SA, seawater.potential_from_conservative(SA, CT), 0.0) - 1000


def _draw_background(axes: Any, SA: np.ndarray, CT: np.ndarray) -> None:
    margin = max(0.1 * np.ptp(SA), 0.05)
    salinities = np.linspace(max(SA.min() - margin, 0), SA.max() + margin, 60)
    frozen = freezing.conservative_temperature(salinities, 0.0)
    coldest, warmest = np.nanmin([*frozen, CT.min()]), np.nanmax([*frozen, CT.max()])
    margin = max(0.05 * (warmest - coldest), 0.1)
    temperatures = np.linspace(coldest - margin, warmest + margin, 60)
    sigma = _sigma0(salinities, temperatures[:, None])
    contours = axes.contour(salinities, temperatures, sigma, 10, colors="0.55", linewidths=0.7)
    axes.clabel(contours, fontsize=8)
    axes.plot([], [], color="0.55", linewidth=0.7, label=_SIGMA)
    axes.plot(salinities, frozen, "--", color="tab:blue", label="freezing at 0 dbar")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
