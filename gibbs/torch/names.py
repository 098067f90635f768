"""Programs as strings, since a graph of PyTorch holds nothing else, and may outlive the process.

`gsw.Nsquared(_, _, _, axis=1)|Backward((True, False, False), (True, False))` is a derivative of
one of our own functions, and means the same in every process. Any other function gets a random
name. So a graph that was saved, or that Inductor keeps on disk, never runs a stranger's program.
"""

import ast
import functools
import uuid
from collections.abc import Callable

import equinox as eqx

from .. import gsw, standards
from .programs import Backward, Forward, Mapped, Program
from .trees import Bound, Template

_STEPS: dict[str, Callable[..., Program]] = {x.__name__: x for x in (Backward, Forward, Mapped)}
_OWNERS = {"gsw": gsw} | {
    name: x for name, x in vars(standards).items() if isinstance(x, eqx.Module)
}

# Nothing is ever dropped: there is no telling which graphs still hold a name.
_names: dict[Template, str] = {}
_templates: dict[str, Template] = {}


class _Gap:
    """Where a tensor goes."""

    def __repr__(self) -> str:
        return "_"


def name_of(program: Bound) -> str:
    if (name := _names.get(program)) is None:
        function, args, kwargs = program.parts([_Gap()] * program.settings.count(None))
        label = getattr(function, "__name__", "")
        words = [*map(repr, args), *(f"{key}={x!r}" for key, x in kwargs.items())]
        typed = (f"{owner}.{label}({', '.join(words)})" for owner in _OWNERS)
        lasting = next((x for x in typed if _is_read_as(x, program)), None)
        name = _names[program] = lasting or random_name(program, label)
    return name


def random_name(template: Template, label: str = "") -> str:
    if (name := _names.get(template)) is None:
        name = f"{label if label.isidentifier() else 'function'}@{uuid.uuid4().hex}"
        _templates[name] = template
    return _names.setdefault(template, name)


def derived(
    name: str, kind: type[Backward | Forward | Mapped], *fields: tuple[int | None, ...]
) -> str:
    """The name of `kind(program_of(name), *fields)`."""
    return f"{name}|{kind.__name__}({', '.join(map(repr, fields))})"


@functools.cache
def program_of(name: str) -> Program:
    inner, is_derived, step = name.rpartition("|")
    if is_derived:
        kind, fields, _ = _parsed(step)
        return _STEPS[kind](program_of(inner), *fields)
    if "@" in name:
        program = template_of(name)
        assert isinstance(program, Bound)
        return program
    path, args, kwargs = _parsed(name)
    owner, _, label = path.partition(".")
    if label.startswith("_") or not hasattr(_OWNERS.get(owner), label):
        raise ValueError(f"the graph calls gibbs.{path}, which this version of gibbs lacks")
    call = getattr(_OWNERS[owner], label), args, kwargs
    return Bound.split(call, lambda x: isinstance(x, _Gap))[0]


def template_of(name: str) -> Template:
    if name not in _templates:
        raise ValueError(
            f"the graph calls {name.partition('@')[0]}, which gibbs.torch.wrap took in another "
            "process. Trace it again in this one: only gsw's names and the methods of the "
            "standard models, with tensors, numbers and strings, can be saved in a graph"
        )
    return _templates[name]


def _is_read_as(name: str, program: Bound) -> bool:
    try:
        return program_of(name) == program
    except (SyntaxError, ValueError, TypeError):
        return False


def _parsed(text: str) -> tuple[str, list[object], dict[str | None, object]]:
    """What is called, and its arguments. They are only read, and never run."""

    def value(node: ast.expr) -> object:
        return _Gap() if ast.unparse(node) == "_" else ast.literal_eval(node)

    call = ast.parse(text, mode="eval").body
    if not isinstance(call, ast.Call):
        raise ValueError(f"{text!r} is not the name of a program")
    keywords = {x.arg: value(x.value) for x in call.keywords}
    return ast.unparse(call.func), [*map(value, call.args)], keywords
