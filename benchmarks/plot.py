"""Speed-up against size as one picture."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .timing import geometric_mean


def save(ratios: dict[int, list[float]], path: Path) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes, sizes, each = figure.subplots(), list(ratios), np.array(list(ratios.values()))
    axes.plot(sizes, each, color="0.75", linewidth=0.8)[0].set_label("each of ten functions")
    axes.plot(sizes, [*map(geometric_mean, ratios.values())], "o-", label="geometric mean")
    axes.axhline(1, color="black", linewidth=1)
    axes.text(sizes[-1], 0.9, "below this line gsw is faster", ha="right", va="top")
    axes.set(xscale="log", yscale="log", xlabel="points in a warm NumPy call")
    axes.set_ylabel("speed-up over gsw")
    axes.yaxis.set_major_formatter("{x:g}×")
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, dpi=110)
