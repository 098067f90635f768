"""Lets a checkout without symlinks find `engine`, `potentials` and `properties`."""

import sys
from pathlib import Path

if not Path(__file__).with_name("potentials").is_dir():
    sys.modules[__package__].__path__.append(str(Path(__file__).parent.parent))
