"""Print constraints for pip that hold each of a user's requirements to its lower bound."""

import re
import sys
import tomllib
from pathlib import Path

FOR_USERS = ("data", "torch")

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in [*project["dependencies"], *(x for name in FOR_USERS for x in extras[name])]:
    found = re.match(r"([\w.-]+)[^;]*>=\s*([\w.]+)", requirement)
    if not found:
        sys.exit(f"pyproject.toml gives no lower bound for {requirement}")
    print(f"{found[1]}=={found[2]}")
