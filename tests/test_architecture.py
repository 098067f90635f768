"""Imports run one way, and every package is shipped."""

import ast
import importlib.util
import tomllib

import pytest

from .support import ROOT

# Each may import only those before it; "" stands for the rest of the public face.
LAYERS = [
    "properties.constants",
    "properties.calculus",
    "properties.calling",
    "properties",
    "",
    "gsw",
    "data",
    "cli",
]
ORACLES = {"gsw", "iapws", "CoolProp", "mpmath", "xeos", "veros"}
SOURCES = {
    "gibbs." + ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("gibbs."): path
    for folder in ("potentials", "properties", "gibbs")
    for path in (ROOT / folder).rglob("*.py")
    if path.resolve() == path
}


def imports(module):
    for node in ast.walk(ast.parse(SOURCES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield importlib.util.resolve_name(
                "." * node.level + (node.module or ""), module.rpartition(".")[0]
            )


def layer(module):
    name = module.removeprefix("gibbs.") + "."
    return next((i for i, x in enumerate(LAYERS) if name.startswith(f"{x}.")), LAYERS.index(""))


@pytest.mark.parametrize("module", sorted(set(SOURCES) - {"gibbs.__init__", "gibbs.__main__"}))
def test_imports_run_one_way(module):
    imported = list(imports(module))
    ours = [name for name in imported if name.split(".")[0] == "gibbs"]
    if module.startswith("gibbs.potentials"):
        assert all(name.startswith("gibbs.potentials") for name in ours)
    assert all(layer(name) <= layer(module) for name in ours)
    assert not ORACLES & {name.split(".")[0] for name in imported}


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {module.rpartition(".")[0] for module in SOURCES}
