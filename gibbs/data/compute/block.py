"""The results for one block, in this process or in a worker."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ...salinity import SP_from_C, SP_from_SR, SP_from_Sstar
from ...salinity.atlas import SOUTHERN_EDGE
from ..decoding import Cause, Values
from ..identify.inputs import Block, plausible
from ..identify.kinds import Kind, Role
from ..identify.plan import Plan
from .outputs import derive, uncertainty

PLOTTED = ("absolute_salinity", "conservative_temperature", "sea_pressure")
_ABSENT = (Cause.MISSING, Cause.FILL_VALUE)


class Converted(NamedTuple):
    """New variables, the points that lack them counted by their first cause, and a plot's share."""

    values: dict[str, np.ndarray]
    size: int
    rejected: Counter[tuple[Cause, Kind | None]]
    """`Cause.NONE` counts points whose inputs are good, but beyond the range of a formula."""
    has_results: bool
    sample: np.ndarray


def convert_block(plan: Plan, block: Block, sample_every: int = 0) -> Converted:
    """Every `sample_every`-th point is kept for a plot."""
    shape = tuple(part.stop - part.start for part in block.place.values())
    state, causes = _state(plan, block)
    rejected: Counter[tuple[Cause, Kind | None]] = Counter()
    bad = np.zeros(shape, bool)
    for role, cause in causes.items():
        fresh = np.broadcast_to(cause, shape)[(cause != 0) & ~bad]
        for code, count in zip(*np.unique(fresh, return_counts=True), strict=True):
            rejected[Cause(code), plan.inputs[role].kind] += int(count)
        bad |= cause != 0
    if plan.earlier_results:
        was_missing = np.all([block.values(x).causes != 0 for x in plan.earlier_results], axis=0)
        rejected[Cause.REJECTED_BEFORE, None] += int((was_missing & ~bad).sum())
        bad |= was_missing
    results = list(derive(state, plan.route, plan.names))
    if plan.sigmas:
        errors = [uncertainty(state, plan.sigmas, plan.route, name) for name in plan.names]
        # Only the values are held to the domain.
        results += [np.where(np.isnan(x), np.nan, u) for x, u in zip(results, errors, strict=True)]
    results = [np.where(bad, np.nan, result) for result in results]
    missing = np.array([np.isnan(result) for result in results])
    rejected[Cause.NONE, None] += int((missing.any(axis=0) & ~bad).sum())
    sample = np.empty((len(PLOTTED), 0))
    if sample_every:
        few = [np.broadcast_to(x, shape)[~bad][::sample_every] for x in state]
        sample = np.array(derive(few, plan.route, PLOTTED))
    values = dict(zip(plan.outputs, results, strict=True))
    return Converted(values, bad.size, +rejected, not missing.all(), sample)


def _state(plan: Plan, block: Block) -> tuple[list[np.ndarray], dict[Role, np.ndarray]]:
    read = {role: each.read(block) for role, each in plan.inputs.items()}
    # A position that was not read is not used either.
    salinity, T, p, lon, lat = (read[x].numbers if x in read else np.zeros(()) for x in Role)
    is_land = plan.land.covers(block, salinity, T)
    read[Role.SALINITY] = read[Role.SALINITY].without(is_land, Cause.LAND)
    if plan.route.uses_atlas:
        read[Role.LATITUDE] = read[Role.LATITUDE].without(
            lat < SOUTHERN_EDGE, Cause.SOUTH_OF_THE_ATLAS
        )
    vertical = plan.inputs[Role.PRESSURE]
    p, causes = vertical.as_pressure(p, lat), read[Role.PRESSURE].causes
    if vertical.depth:
        depth, others = vertical.depth.read(block)
        implied, is_absent = vertical.depth.as_pressure(depth, lat), np.isin(causes, _ABSENT)
        if Role.LATITUDE in read:
            p, causes = np.where(is_absent, implied, p), np.where(is_absent, others, causes)
        is_off = vertical.is_checked & (abs(p - implied) > 5 + 0.05 * implied)
        found = Values(p, causes).without(others == Cause.BAD_QUALITY_FLAG, Cause.BAD_QUALITY_FLAG)
        read[Role.PRESSURE] = found.without(is_off, Cause.CONTRADICTED)
    kind = plan.inputs[Role.SALINITY].kind
    if kind is Kind.PREFORMED_SALINITY and plan.route.uses_atlas:
        salinity = SP_from_Sstar(salinity, p, lon, lat)
    elif kind in (Kind.REFERENCE_SALINITY, Kind.PREFORMED_SALINITY):
        salinity = SP_from_SR(salinity)
    elif kind is Kind.CONDUCTIVITY:
        found = Values(SP_from_C(salinity, T, p), read[Role.SALINITY].causes)
        read[Role.SALINITY] = plausible(found, Kind.PRACTICAL_SALINITY)
        salinity = read[Role.SALINITY].numbers
    return [np.maximum(salinity, 0.0), T, p, lon, lat], {role: x.causes for role, x in read.items()}
