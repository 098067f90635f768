"""The headline ratios as one picture."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .headline import FUNCTIONS, Results


def save(runs: dict[str, Results], path: Path) -> None:
    figure = Figure(figsize=(5 * len(runs), 4.2), layout="constrained")
    panels = figure.subplots(1, len(runs), sharex=True, sharey=True, squeeze=False)[0]
    rows = np.arange(len(FUNCTIONS))
    for axes, (where, results) in zip(panels, runs.items(), strict=True):
        for i, size in enumerate(sorted(results)):
            ratios = [timing.gsw / timing.direct for timing in results[size].values()]
            axes.barh(
                rows + 0.27 * (i - 1), ratios, 0.27, label=f"$10^{np.log10(size):.0f}$ points"
            )
        axes.axvline(1, color="black", linewidth=1)
        axes.set(title=where, xlabel="speed-up over gsw (float64, JAX arrays)")
    panels[0].set_yticks(rows, FUNCTIONS)
    panels[0].invert_yaxis()
    panels[-1].legend(frameon=False, loc="upper right")
    figure.savefig(path, dpi=110)
