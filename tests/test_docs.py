"""The manual's examples run, and its links lead somewhere in a checkout."""

import re

import jax
import pytest

from .support import ROOT

PAGES = {
    path.relative_to(ROOT).as_posix(): path
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
}
READ_FIRST = ("README.md", "docs/first-steps.md")


def examples(name):
    return re.findall(r"```python\n(.*?)```", PAGES[name].read_text(encoding="utf-8"), re.DOTALL)


def pages_with_examples():
    for name in filter(examples, PAGES):
        yield pytest.param(name, marks=[] if name in READ_FIRST else [pytest.mark.slow])


@pytest.mark.parametrize("name", [*pages_with_examples()])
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
