"""What it says of an input that the file comes from a model, or from observations."""

import re

import numpy as np

from ....engine.calling.spellings import spelled
from ..claims import Claim, Claims
from ..kinds import Kind, Role
from ..models import names_a_model
from ..names import bare_name, spaced
from ..samples import sample
from .case import Case
from .values import radians

SEA_LEVEL = "z?eta[nt]?|ssh|zos|elev(?:ation)?|surfel|sossheig|sealevel|seasurface(?:heig|elev).*"
_CURRENTS = "[uv](?:o|vel|bar|eastward|northward|velocity)?|water[uv]|vozocrtx|.*seawater.?velocity"
_MIXING = "w|wo|wvel|omega|ak[tsv]|tke|.*diffusivity|.*viscosity"
_MODELLED = POTENTIAL, CONSERVATIVE = Kind.POTENTIAL_TEMPERATURE, Kind.CONSERVATIVE_TEMPERATURE
_OBSERVED = re.compile(
    r"\b(?:ctd|sbe|sea.?bird|argo|float|glider|sonde|buoy|cruise|sensor|logger|serial|instrument"
    r"|observ|measure)"
)


def model_output(case: Case) -> Claims:
    """A grid may name the observations that went into it, but a profile is one or the other."""
    if model := case.survey.model:
        yield Claim(_MODELLED[model.is_teos10 :], "this is model output")
        if len(case.variable.dims) < 3 and (found := _OBSERVED.search(case.survey.header)):
            yield Claim((Kind.IN_SITU_TEMPERATURE,), f"{found[0]!r} points to observations")


def stock_label(case: Case) -> Claims:
    """FVCOM, for one, gives its potential temperature the standard_name of the in-situ one."""
    survey, said = case.survey, spaced(f"{case.variable.name} {case.variable.attrs}")
    if survey.model and not (survey.model.may_be_in_situ or case.choice.meaning.is_surface):
        is_observed = len(case.variable.dims) < 3 and _OBSERVED.search(survey.header)
        if not (is_observed or re.search("in.?situ", said + survey.header)):
            yield Claim(_MODELLED, "this is model output")


def signs_of_a_model(case: Case) -> Claims:
    survey, rank = case.survey, min(len(case.variable.dims), 3)
    if rank < 3 and _OBSERVED.search(survey.comments):
        return
    if survey.data.is_table and names_a_model(survey.comments):
        yield Claim(_MODELLED, "the header speaks of a model")
    found = [v.key for names in (_CURRENTS, SEA_LEVEL, _MIXING) for v in survey.named(names)[:1]]
    if rank > 1 and len(found) + rank > 3:
        if not all(x and np.unique(sample(x.variable)).size == 1 for x in survey.positions):
            yield Claim(_MODELLED, f"it is on a grid with {' and '.join(found)}, as from a model")


def teos10_settings(case: Case) -> Claims:
    """A model's stock labels do not follow its equation of state."""
    if (model := case.survey.model) and model.is_teos10:
        because = "the model's settings name TEOS-10"
        if case.kind.role is Role.TEMPERATURE:
            yield Claim((CONSERVATIVE, Kind.IN_SITU_TEMPERATURE), because)
        elif case.survey.temperature is CONSERVATIVE:
            yield Claim((Kind.ABSOLUTE_SALINITY, Kind.PREFORMED_SALINITY), because)


def mass_fraction(case: Case) -> Claims:
    """Models from before TEOS-10 label their Practical Salinity so."""
    survey, units = case.survey, case.choice.unit or case.choice.meaning.units
    is_modelled = survey.model or (survey.temperature is POTENTIAL and not survey.data.is_table)
    is_older = is_modelled or case.variable.text("standard_name")
    if spelled(units, "g/kg") and (survey.temperature is CONSERVATIVE or not is_older):
        yield Claim((Kind.ABSOLUTE_SALINITY,), f"it is in {units}")


def capital_theta(case: Case) -> Claims:
    """Older texts write it for potential temperature."""
    salinities = case.survey.selector.others(Role.SALINITY, []).values()
    is_teos10 = any(spelled(x.units or x.kind.unit, "g/kg") for x in salinities)
    if bare_name(case.variable).strip() == "Θ" and not is_teos10:
        yield Claim((POTENTIAL,), "no salinity beside it is of TEOS-10")


def radians_by_custom(case: Case) -> Claims:
    if (model := case.survey.model) and model.uses_radians:
        yield from radians(case)
