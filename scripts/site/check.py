"""The built site has every public name, and loads nothing from the network."""

import inspect
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import gibbs


def names(module: ModuleType) -> Iterator[str]:
    """As they end an anchor: a function or class, or a class and its method."""
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.ismodule(thing):
            yield from names(thing) if hasattr(thing, "__all__") else ()
        elif inspect.isfunction(thing):
            yield name
        elif inspect.isclass(thing):
            methods = inspect.getmembers(thing, inspect.isroutine)
            ours = (x for x, f in methods if str(getattr(f, "__module__", "")).startswith("gibbs"))
            yield from (name, *(f"{name}.{x}" for x in ours if not x.startswith("_")))


def main(site: Path) -> None:
    text = "\n".join(page.read_text(encoding="utf-8") for page in site.rglob("*.html"))
    anchors = [x.split(".") for x in re.findall(r'id="(gibbs\.[\w.]+)"', text)]
    missing = set(names(gibbs)) - {".".join(x[-n:]) for x in anchors for n in (1, 2)}
    remote = re.findall(r'<(?:script|link|img)[^>]*(?:src|href)="((?:https?:)?//[^"]*)', text)
    if missing or remote:
        sys.exit(f"not in the reference: {sorted(missing)}\nloaded from the network: {remote}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
