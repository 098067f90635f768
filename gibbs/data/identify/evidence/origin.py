"""What the file's origin and its other variables say of an input."""

import re
from collections.abc import Iterator

import numpy as np

from ....engine.calling.spellings import spelled
from ...errors import option
from ...model import Variable
from ..claims import Claim
from ..kinds import Kind, Role
from ..levels import is_parametric
from ..models import names_a_model
from ..names import bare_name, meaning_of, plain
from ..samples import paired, sample
from ..units import ATMOSPHERE, Unit, usual_sizes
from .case import Case
from .values import other_vertical, radians

SURFACE_LAYER = 20  # m or dbar
NOMINAL = re.compile(r"(?i)pseudo|nominal|^ref|reference|target|z.rho|^zl |^layer |^\w+ layer$")

_MODELLED = (Kind.POTENTIAL_TEMPERATURE, Kind.CONSERVATIVE_TEMPERATURE)
_OBSERVED = re.compile(
    r"\b(?:ctd|sbe|sea.?bird|argo|float|glider|sonde|buoy|cruise|sensor|logger|serial|instrument"
    r"|observ|measure)"
)
_WARMEST = ((200, 500, 1000, 2000), (30, 21, 17, 15))  # m, and °C
_UNDERWAY = re.compile(r"\btsg|thermosal|underway(?! ctd| prof)|ferry ?box|intake|flow.?through")
# Variables that a model writes, by name or standard_name
_DYNAMICS = (
    "[uv](?:o|vel|bar|eastward|northward|velocity)?|water[uv]|vozocrtx|.*seawater.?velocity",
    "z?eta[nt]?|ssh|zos|elev(?:ation)?|surfel|sossheig|sealevel|seasurface(?:height|elev).*",
    "w|wo|wvel|omega|ak[tsv]|tke|.*diffusivity|.*viscosity",
)


def _named(case: Case, pattern: str) -> Iterator[Variable]:
    for v in case.survey.frame.data.variables:
        names = plain(bare_name(v)), plain(v.text("standard_name"))
        if v.holds_numbers and any(re.fullmatch(pattern, name) for name in names):
            yield v


def model_output(case: Case) -> Iterator[Claim[Kind]]:
    if model := case.survey.selector.model:
        yield Claim(_MODELLED[model.is_teos10 :], "this is model output")


def observations(case: Case) -> Iterator[Claim[Kind]]:
    """Where a model is named too. A grid may name the observations that went into it."""
    found = _OBSERVED.search("\n".join(case.survey.lines))
    if found and len(case.variable.dims) < 3 and case.survey.selector.model:
        yield Claim((Kind.IN_SITU_TEMPERATURE,), f"the word {found[0]!r} points to observations")


def signs_of_a_model(case: Case) -> Iterator[Claim[Kind]]:
    frame, selector = case.survey.frame, case.survey.selector
    said = "\n".join(case.survey.comments)
    if len(frame.sizes) < 3 and _OBSERVED.search(said):
        return
    if frame.data.is_table and names_a_model(said):
        yield Claim(_MODELLED, "the header speaks of a model")
    found = [v.key for pattern in _DYNAMICS for v in [*_named(case, pattern)][:1]]
    places = (selector.choose(role, frame) for role in (Role.LONGITUDE, Role.LATITUDE))
    is_one_place = all(x and np.unique(sample(x.variable)).size == 1 for x in places)
    if len(found) + min(len(frame.sizes), 3) > 3 and len(frame.sizes) > 1 and not is_one_place:
        yield Claim(_MODELLED, f"it is on a grid with {' and '.join(found)}, as from a model")


def teos10_settings(case: Case) -> Iterator[Claim[Kind]]:
    """A model's stock labels do not follow its equation of state."""
    model, because = case.survey.selector.model, "the model's settings name TEOS-10"
    if model and model.is_teos10 and case.kind.role is Role.TEMPERATURE:
        yield Claim((Kind.CONSERVATIVE_TEMPERATURE, Kind.IN_SITU_TEMPERATURE), because)
    elif model and model.is_teos10 and Kind.CONSERVATIVE_TEMPERATURE in case.survey.kinds.values():
        yield Claim((Kind.ABSOLUTE_SALINITY, Kind.PREFORMED_SALINITY), because)


def mass_fraction(case: Case) -> Iterator[Claim[Kind]]:
    """Models from before TEOS-10 label their Practical Salinity so."""
    survey, temperature = case.survey, case.survey.kinds.get(Role.TEMPERATURE)
    is_older = survey.selector.model or case.variable.text("standard_name")
    is_older = is_older or (temperature is _MODELLED[0] and not survey.frame.data.is_table)
    units = case.choice.unit or case.choice.meaning.units
    if spelled(units, "g/kg") and (temperature is _MODELLED[1] or not is_older):
        yield Claim((Kind.ABSOLUTE_SALINITY,), f"it is in {units}")


def capital_theta(case: Case) -> Iterator[Claim[Kind]]:
    """Older texts write it for potential temperature."""
    salinities = (meaning_of(v) for v in case.survey.selector.others(Role.SALINITY, []))
    is_teos10 = any(m and spelled(m.units or m.kind.unit, "g/kg") for m in salinities)
    if bare_name(case.variable).strip() == "Θ" and not is_teos10:
        yield Claim(_MODELLED[:1], "no salinity beside it is of TEOS-10")


def radians_by_custom(case: Case) -> Iterator[Claim[object]]:
    if (model := case.survey.selector.model) and model.uses_radians:
        yield from radians(case)


def compared(case: Case) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Some pressures, what the depth beside them implies, and where the two differ."""
    if not case.beside:
        return np.empty(0), np.empty(0), np.empty(0, bool)
    lat = case.survey.inputs.get(Role.LATITUDE)
    p, z, *lats = paired(
        case.survey.frame, case.input, depth := case.beside.input, *filter(None, [lat])
    )
    implied = depth.as_pressure(z, lats[0] if lats else np.array(45.0))
    return p, implied, abs(p - implied) > 3 + 0.04 * abs(implied)


def _depth(case: Case) -> Variable:
    return (case.beside or case).variable


def is_nominal(depth: Variable) -> bool:
    return bool(NOMINAL.search(f"{depth.name} {depth.text('long_name')}"))


def includes_the_air(case: Case) -> Iterator[Claim[bool]]:
    """A constant depth proves nothing, and deep down a rough depth is as far off as the air."""
    p, implied, _ = compared(case)
    is_shallow, excess = implied < 300, abs(p - implied - ATMOSPHERE)
    fits = (excess < 1 + 0.03 * implied)[is_shallow] if is_shallow.any() else excess < 0.5
    least_range = 0.01 if is_shallow.any() else 0.1 * implied.max(initial=0)
    if p.size and np.ptp(implied) > least_range and np.ptp(p) and fits.mean() >= 0.9:
        yield Claim((True,), f"it is one atmosphere more than {_depth(case).key!r} implies")


def off_by_the_air(case: Case) -> Iterator[Claim[bool]]:
    p, implied, _ = compared(case)
    excess = (implied - p if case.is_absolute else p - implied) - ATMOSPHERE
    if p.size and np.mean(abs(excess) < 1.5) >= 0.9 and not is_nominal(_depth(case)):
        because = f"it is one atmosphere from what {_depth(case).key!r} implies"
        yield Claim((not case.is_absolute,), because, other_vertical(case))


def against_the_depth(case: Case) -> Iterator[Claim[bool]]:
    """Unless that is the sea floor's, or a mooring's nominal one."""
    p, implied, is_off = compared(case)
    if is_off.sum() <= 0.1 * p.size:
        return
    is_profile, ratios = np.ptp(implied) > 0.3 * implied.max(), p / np.maximum(implied, 1)
    factor, remedies = np.median(ratios[is_off]), other_vertical(case)
    is_rough = (is_nominal(_depth(case)) or not np.ptp(implied)) and 0.5 < factor < 2
    if is_profile and np.ptp(p) <= 0.1 * np.ptp(implied) * min(1, factor):
        because = f"stays at {np.median(p):.3g} dbar, whatever"
    elif is_profile and np.corrcoef(p, implied)[0, 1] > 0.995 and abs(factor - 1) > 0.2:
        because = f"is {factor:.2g} times what"
        scale = case.size.scale * np.ptp(implied) / np.ptp(p)
        sizes = (x for x in usual_sizes(case.kind) if abs(x.scale / scale - 1) < 0.05)
        remedies += tuple(option("unit", "pressure", Unit(size)) for size in sizes)
    elif is_rough or ((p < implied)[is_off].mean() > 0.9 and not is_nominal(_depth(case))):
        return
    else:
        because = f"differs at {is_off.sum()} of {p.size} points compared from what"
    yield Claim((), f"it {because} {_depth(case).key!r} implies", remedies)


def rivals(case: Case) -> Iterator[Claim[bool]]:
    for rival in case.choice.rivals:
        because = f"{rival.key!r} could as well be the {case.kind.role}"
        yield Claim((), because, (option("column", case.kind.role, rival.key),))


def surface_field(case: Case) -> Iterator[Claim[bool]]:
    seen = abs(case.unit.converted(case.seen))
    for field in case.survey.fields if seen.size and np.median(seen) > SURFACE_LAYER else ():
        said = f"{field.variable.name} {field.variable.text('long_name')}".lower().replace("_", " ")
        is_surface = field.meaning.is_surface and not case.survey.frame.vertical
        if is_surface or (_UNDERWAY.search(said) and not case.beside):
            because = f"{field.variable.key!r} is described as the surface"
            yield Claim((), because, ("--pressure DBAR",))


def sea_floor(case: Case) -> Iterator[Claim[bool]]:
    """A depth that is never near the surface, on a ship's track or at one station."""
    z, S, T = case.beside_inputs(Role.SALINITY, Role.TEMPERATURE)
    z, frame = abs(case.unit.converted(z[z != 0])), case.survey.frame
    if z.size < 2 or z.min() < 12 or len(frame.sizes) > 1:
        return
    said = "\n".join([*case.survey.lines, *(v.name.lower() for v in frame.data.variables)])
    if found := _UNDERWAY.search(said.replace("_", " ")):
        yield Claim((), f"the word {found[0]!r} points to the surface", ("--pressure DBAR",))
    _, lon, lat = case.beside_inputs(Role.LONGITUDE, Role.LATITUDE)
    is_level = not np.ptp(z) or np.unique(lon + 1j * lat).size > z.size / 2
    # Only the Red Sea and the Mediterranean, which are saltier, are so warm so deep.
    if is_level and np.ptp(T) and T[S < 38].max(initial=0) > np.interp(z.min(), *_WARMEST):
        because = f"water of {T.max():.3g} °C is not found at {z.min():.4g} m, but a sea floor is"
        yield Claim((), because, ("--pressure DBAR",))


def ice_shelf(case: Case) -> Iterator[Claim[bool]]:
    """Levels and layers are counted from the top of the water, which the ice has pressed down."""
    drafts = _named(
        case, ".*(?:draft|draught)|risfdep|zisf" + "|zice" * (not is_parametric(case.variable))
    )
    depths = [(v, abs(sample(v))) for v in drafts]
    for v, seen in [*depths, *((v, -sample(v)) for v in _named(case, _DYNAMICS[1]))]:
        if seen.max(initial=0) > SURFACE_LAYER:
            because = f"{v.key!r} puts the top of the water {seen.max():.4g} m down"
            yield Claim((), because, ("--column depth=NAME, with a depth below sea level",))
