"""Whether a file is the output of an ocean model, and what that model leaves unsaid."""

import re
from typing import NamedTuple

from ..model import HEADER, Data
from .levels import is_parametric
from .names import plain


class Model(NamedTuple):
    is_teos10: bool = False
    """Whether its plain temperature and salinity are Conservative and Absolute."""
    uses_radians: bool = False
    counts_upwards: bool = False
    may_be_in_situ: bool = False
    """Whether products of this name convert their temperature, or may be analyses of data."""


_TEOS10, _PRODUCT = Model(is_teos10=True), Model(may_be_in_situ=True)
# Words in lower case; a name of a variable or dimension follows "has". The first fit decides.
_MODELS = {
    r"eq of state type 5|(?:eos(?: ?type)?|eq\w* of state) teos ?10|ln ?teos10 (?:t\w*|1)": _TEOS10,
    r"mpas|hasloncell": Model(uses_radians=True),
    r"roms|croco|veros|oceananigans|schism|mars3d|getm|gotm|telemac": Model(counts_upwards=True),
    r"hycom|ncom": _PRODUCT,
    r"nemo(?! (?:\w+ )?floats?\b)|ln (?:teos10|eos80)|mitgcm|mom ?(?:\d|res)|pop2?|pom\w?k|fvcom"
    r"|fesom\d?|icon o|mpiom|blom|delft3d|shyfem|mohid|(?:c|nor)esm\d?"
    r"|has(?:nod2|nvertlevels|timecounter|maskrho|hfacc|stocean|lonh|meshtopology)": Model(),
    r"cmip\d|ecco|soda\d|glorys\w*|ogcm|reanalysis|hindcast|forecast|simulation|grid tile"
    r"|(?:ocean|circulation|generating) model|model (?:output|run|results?)": _PRODUCT,
}
_ORIGINS = re.compile(
    "source(_id)?|title|type|model(_name)?|description|name|setup_settings|.*eos.*"
)
_OUTPUT = re.compile(r"(?i)\b(?:output|model (?:run|results?)|simulation)\b")


def model_of(data: Data) -> Model | None:
    """By the origin that it states and the names that it uses; for a grid, by any attribute."""
    is_grid = any(len(v.dims) > 2 and v.form == "numbers" for v in data.variables)
    is_grid = is_grid and not {"featureType", "platform_type"} & set(data.attrs)
    attrs = {str(k): str(x) for k, x in data.attrs.items() if not str(k).startswith("gibbs_")}
    told = {k for k in attrs if is_grid or _ORIGINS.fullmatch(k.lower())}
    said = [f"{k} {x if k in told else ''}" for k, x in attrs.items()]
    said += [line for line in attrs.get(HEADER, "").splitlines() if _OUTPUT.search(line)]
    said += re.findall(r"ln_teos10\W+\w+", " ".join(attrs.values()).lower())
    for v in () if data.is_table else data.variables:
        said += [f"has{plain(str(x))}" for x in (v.name, *v.dims, v.text("cf_role"))]
    return _named("|".join(said)) or (Model() if any(map(is_parametric, data.variables)) else None)


def names_a_model(text: str) -> bool:
    return bool(_named(text) or re.search(r"\b(?:model|simulated)|\w output\b", text))


def _named(text: str) -> Model | None:
    text = re.sub(r"[^a-z0-9|]+", " ", text.lower())
    return next((x for words, x in _MODELS.items() if re.search(rf"\b(?:{words})\b", text)), None)
