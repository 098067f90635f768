"""Where a grid has land: by its masks, by its floor, and by the zeros that models leave there."""

import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..decoding import decode, packing
from ..model import Variable
from .alignment import Aligned
from .evidence.case import Case, Survey
from .evidence.shores import MASKS, NEAR_ZERO
from .evidence.table import Question
from .evidence.weighing import settle
from .inputs import Block, Screened
from .kinds import Kind, Role
from .layers import is_upside_down
from .names import plain
from .samples import blocks_of, sample

_WET_LEVELS = "kmt|kbot|mbathy|mbkt|maxlevelcell|bottomlevel|deptholev|modellevelnumberatseafloor"
_FLOOR = "deptho|bathy(?:metry|meter)?|seafloordepth.*"


class Land(NamedTuple):
    masks: dict[Aligned, tuple[float, ...]]
    """Each with its values on land, where a missing value counts as 0."""
    floors: dict[Aligned, Aligned]
    """Each with what lies above every level, in levels or in metres."""
    zero: float = 0
    """A salinity and a temperature that are both nearer than this to 0 are land."""

    @property
    def sources(self) -> list[Aligned]:
        return [*self.masks, *self.floors, *self.floors.values()]

    def covers(self, block: Block, salinity: np.ndarray, temperature: np.ndarray) -> np.ndarray:
        found = (abs(salinity) < self.zero) & (abs(temperature) < self.zero)
        for mask, land in self.masks.items():
            found = found | np.isin(np.nan_to_num(block.values(mask).numbers), land)
        for floor, above in self.floors.items():
            wet = np.nan_to_num(block.values(floor).numbers)
            found = found | (block.values(above).numbers >= wet)
        return found


def find_land(salinity: Case) -> Land:
    survey, land = salinity.survey, Land({}, dict(_floors(salinity.survey)))
    frame, is_table, zeros = survey.frame, survey.data.is_table, survey.options.zeros
    for v, mask in _named(survey, "|".join(MASKS)):
        if v not in survey.selector.accepted and ("mask" in v.name.lower() or not is_table):
            choice, water = salinity.choice._replace(variable=v), _water(survey, land, mask)
            case = dataclasses.replace(salinity, choice=choice, water=water)
            land.masks[mask] = settle(case, Question.MASK).land or ()
    used = [*filter(land.masks.get, land.masks), *land.floors]
    survey.notes += [f"{x.variable.key} marks land" for x in used]
    is_grid = not is_table and (survey.model or len(frame.sizes) > 1)
    if not zeros and (is_grid or survey.temperature is not Kind.IN_SITU_TEMPERATURE):
        water, follows_floor = _water(survey, land, None), survey.inputs[Role.PRESSURE].formula
        # A mask of the surface vouches for the levels below only if they follow the floor.
        is_whole = follows_floor or any(frame.vertical & x.dims for x in used)
        water[3] = bool(used) * (bool(is_whole) | (abs(water[2]) == abs(water[2]).min(initial=1e9)))
        zeros = settle(dataclasses.replace(salinity, water=water), Question.ZEROS).zeros
    steps = (abs(packing(x.variable)[0]) % 1 for x in survey.fields)
    return land._replace(zero=max(NEAR_ZERO, *steps) if zeros == "land" else 0)


def _named(survey: Survey, pattern: str) -> list[tuple[Variable, Aligned]]:
    return [(v, aligned) for v in survey.named(pattern) if (aligned := survey.frame.align(v))]


def _floors(survey: Survey) -> Iterator[tuple[Aligned, Aligned]]:
    frame, model, z = survey.frame, survey.model, survey.inputs[Role.PRESSURE]
    own = z.main.source.variable if z.main and z.kind is not Kind.SEA_PRESSURE else None
    dims = own.dims if own and len(own.dims) == 1 else tuple(frame.vertical)[:1]
    index = np.arange(frame.sizes.get(dims[0], 1)) if dims else np.array(0)
    index = index[::-1] if dims and is_upside_down(frame.data, dims[0], model) else index

    def levels(values: np.ndarray) -> Aligned:
        return Aligned(Variable("", "", {}, dims, values.shape, values), (None,) * len(dims))

    for v, floor in () if frame.data.is_table else _named(survey, _WET_LEVELS):
        if plain(v.name) != "kbot" or not (model and model.counts_upwards):  # the first wet level
            yield floor, levels(index)
    for v, floor in _named(survey, _FLOOR) if index.size > 1 and len(frame.sizes) > 1 else ():
        if own and own.dims == dims and len(v.dims) > 1 and sample(v).min(initial=0) >= 0:
            # A level may be wet below the floor, as a partial cell, but not the level after it.
            depths = abs(z.unit.converted(decode(own, own.read()).numbers))
            yield floor, levels(np.append(0, np.sort(depths))[depths.argsort().argsort()])


def _water(survey: Survey, land: Land, mask: Aligned | None) -> np.ndarray:
    found, inputs = [np.empty((4, 0))], [survey.inputs[role] for role in list(Role)[:3]]
    screens = map(Screened, filter(None, [*land.sources, mask]))
    for block in blocks_of(survey.frame, *inputs, *screens):
        S, T, z = (each.read(block).numbers for each in inputs)
        side = np.nan_to_num(block.values(mask).numbers) if mask else 0
        S = np.where(land.covers(block, S, T), np.nan, S)
        found.append(np.reshape(np.broadcast_arrays(S, T, z, side), (4, -1)))
    return (points := np.hstack(found))[:, ~np.isnan(points).any(axis=0)]
