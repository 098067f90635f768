"""Write the reference pages from the docstrings: `python -m scripts.write_api_reference`."""

import importlib
import inspect
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gibbs
import gibbs.gsw
import gibbs.potentials
from gibbs.properties.phases.phase import GibbsPhase, Phase, Properties

DOCS = Path(__file__).resolve().parent.parent / "docs"
NOTICE = "<!-- Written from the docstrings by `python -m scripts.write_api_reference`. -->"

_INTRODUCTION = """\
Everything public, apart from [`gibbs.gsw`](api-gsw.md). `SA` is in g/kg, `t` and `CT` in °C
(ITS-90), `p` is sea pressure in dbar; fluid water and air take `T` in K, `rho` in kg/m³, `P` in Pa
and `q` in kg/kg.
See [formulation and units](formulation.md). Whatever is not listed here is internal.

| Object | Class | Potentials |
|---|---|---|
| `gibbs.seawater` | `Seawater` | Feistel (2008) over IAPWS-09: TEOS-10 as gsw has it |
| `gibbs.seawater_iapws95` | `Seawater` | Feistel (2008) over IAPWS-95: slower, valid to 80 °C |
| `gibbs.ice` | `Ice` | IAPWS-06 |
| `gibbs.water` | `Fluid` | IAPWS-95 |
| `gibbs.freezing` | `Freezing` | `seawater`, `ice` |
| `gibbs.sea_ice` | `SeaIce` | `freezing` |
| `gibbs.evaporation` | `Evaporation` | `seawater_iapws95`, `water` |
| `gibbs.sublimation` | `Sublimation` | `ice`, `water` |
| `gibbs.sea_vapour` | `SeaVapour` | `evaporation` |
| `gibbs.air` | `Air` | IAPWS G8-10 |
| `gibbs.air_over_water`, `gibbs.air_over_ice` | `AirOverWater` | `air`, and `water` or `ice` |
| `gibbs.air_over_sea` | `AirOverSea` | `air`, `seawater_iapws95` |
| `gibbs.wet_air`, `gibbs.ice_air` | `WetAir` | `air_over_water`, `air_over_ice` |

`gibbs.__version__` is the version. `gibbs.properties.LiquidGibbs(f)` turns a Helmholtz function
into a water part for `SeawaterIAPWS08(water=...)`."""
_MODULES = (
    "ocean ocean.veros extend salinity temperature_scales validity jackett2006 constants potentials"
)
_DESCRIBED_ABOVE = {"seawater", "veros", "Boussinesq", "EquationOfState", "Real"}
_TOPICS = (
    "salinity temperature height density density_inverse energy in_situ spiciness gases freezing "
    "melting frazil ice gibbs_functions stability dynamic_height streamfunctions geostrophy "
    "interpolation reference_cast constants utility impersonation conversions"
)


def _row(name: str, thing: Any) -> str:
    if isinstance(thing, gibbs.ocean.EquationOfState):
        return f"| `{name}` | An `EquationOfState` of ({', '.join(thing.variables)}, p). |"
    if not callable(thing):
        shown = thing if isinstance(thing, float | str) else "A mapping from formula to `Solute`."
        return f"| `{name}` | {shown} |"
    text = " ".join((inspect.getdoc(thing) or "").split("Args:")[0].split())
    if inspect.isclass(thing):
        return f"| `{name}` | {text} |"
    parameters = list(inspect.signature(thing).parameters.values())
    names = [p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in parameters]
    first = next((i for i, p in enumerate(parameters) if p.kind is p.KEYWORD_ONLY), None)
    names[first or 0 : first or 0] = ["*"] if first else []
    return f"| `{name}({', '.join(names)})` | {text} |"


def _section(title: str, text: str | None, rows: list[str]) -> str:
    parts = [
        f"## {title}",
        inspect.cleandoc(text or ""),
        "\n".join(["| Name | Meaning |", "|---|---|", *rows]),
    ]
    return "\n\n".join(filter(None, parts))


def _methods(model: Any, *classes: type) -> list[str]:
    names = [
        n for c in classes for n in vars(c) if n[0] != "_" and callable(getattr(model, n, None))
    ]
    return [_row(name, getattr(model, name)) for name in names if name != "potential"]


def _main_sections() -> Iterator[str]:
    ocean, layers = gibbs.ocean, gibbs.ocean.Boussinesq(gibbs.ocean.teos10)
    yield _section("Every phase", Phase.__doc__, _methods(gibbs.seawater, Properties, Phase))
    yield "Each phase takes its own state in place of `(SA, t, p)`."
    yield _section("Every phase but fluid water", None, _methods(gibbs.seawater, GibbsPhase))
    for title, model, classes in [
        ("Seawater(potential, cp0)", gibbs.seawater, [gibbs.Seawater]),
        ("Ice(potential)", gibbs.ice, [gibbs.Ice]),
        ("Fluid(potential)", gibbs.water, [gibbs.Fluid]),
        ("Freezing(seawater, ice)", gibbs.freezing, [gibbs.Freezing, type(gibbs.freezing)]),
        ("SeaIce(freezing)", gibbs.sea_ice, [gibbs.SeaIce]),
        ("Evaporation(seawater, water)", gibbs.evaporation, [gibbs.Evaporation]),
        ("Sublimation(ice, water)", gibbs.sublimation, [gibbs.Sublimation]),
        ("SeaVapour(evaporation)", gibbs.sea_vapour, [gibbs.SeaVapour]),
        ("Air(helmholtz)", gibbs.air, [gibbs.Air]),
        ("AirOverWater(air, condensed)", gibbs.air_over_water, [gibbs.AirOverWater]),
        ("AirOverSea(air, condensed)", gibbs.air_over_sea, [gibbs.AirOverSea]),
        ("WetAir(saturation)", gibbs.wet_air, [gibbs.WetAir]),
        ("ocean.EquationOfState(enthalpy)", ocean.teos10, [ocean.EquationOfState]),
        ("ocean.Boussinesq(eos, rho0, gravity, dbar_per_metre)", layers, [ocean.Boussinesq]),
    ]:
        yield _section(f"`{title}`", classes[0].__doc__, _methods(model, *classes))
    functions = ["convert", "ConversionError", "example_cast", "triple_line", "triple_point"]
    functions += ["triple_line_from_pressure", "air_triple_line"]
    yield _section("Functions", None, [_row(name, getattr(gibbs, name)) for name in functions])
    for name in _MODULES.split():
        module = importlib.import_module(f"gibbs.{name}")
        rows = [_row(n, getattr(module, n)) for n in module.__all__ if n not in _DESCRIBED_ABOVE]
        yield _section(f"`gibbs.{name}`", module.__doc__, rows)


def _gsw_sections() -> Iterator[str]:
    left = set(gibbs.gsw.__all__)
    for topic in _TOPICS.split():
        module = importlib.import_module(f"gibbs.gsw.{topic}")
        names = sorted(
            left.intersection(getattr(module, "__all__", vars(module))),
            key=lambda name: (name.lower(), name),
        )
        left -= set(names)
        title = (
            "Temperature scales" if topic == "conversions" else topic.replace("_", " ").capitalize()
        )
        text = None if topic == "conversions" else module.__doc__
        yield _section(title, text, [_row(name, getattr(module, name)) for name in names])
    assert not left, left


def pages() -> dict[Path, str]:
    gsw_introduction = f"{inspect.getdoc(gibbs.gsw)} See [moving from gsw](gsw.md)."
    texts = {
        "api.md": ["# API reference", NOTICE, _INTRODUCTION, *_main_sections()],
        "api-gsw.md": ["# API reference: gibbs.gsw", NOTICE, gsw_introduction, *_gsw_sections()],
    }
    return {DOCS / name: "\n\n".join(parts) + "\n" for name, parts in texts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
