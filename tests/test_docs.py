"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re

import jax
import pytest

from scripts.write_api_reference import pages

from .support import ROOT

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def examples(name):
    return re.findall(r"```python\n(.*?)```", PAGES[name].read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("name", [name for name in PAGES if examples(name)])
def test_examples_print_what_they_say(name, capsys):
    """A comment after `print(...)` is the start of what it prints."""
    script = "\n".join(examples(name))
    # A reader has JAX's default settings.
    jax.config.update("jax_enable_x64", False)
    try:
        with jax.numpy_dtype_promotion("standard"):
            exec(compile(script, name, "exec"), {"__name__": "example"})
    finally:
        jax.config.update("jax_enable_x64", True)
    promised = re.findall(r"^print\(.*\)  # (.*)", script, re.MULTILINE)
    for line, start in zip(capsys.readouterr().out.splitlines(), promised, strict=True):
        assert line.startswith(start.removesuffix("..."))


def test_links():
    for path in PAGES.values():
        for target in re.findall(r"\]\((?!http)([^)#]+)", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), f"{path.name}: {target}"


def test_reference_is_current():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m scripts.write_api_reference"
