"""Keeping compiled code between runs of the command."""

import os
import sys
import tempfile
import warnings
from pathlib import Path

import jax


def _user_cache() -> Path:
    if chosen := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(chosen)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


def use_compilation_cache() -> None:
    """Turn on JAX's persistent cache, unless there is nowhere to keep it."""
    try:
        folder = Path(os.environ.get("JAX_COMPILATION_CACHE_DIR") or _user_cache() / "gibbs")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return
    jax.config.update("jax_compilation_cache_dir", str(folder))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0)
    # A full disk or a damaged entry costs only a compilation.
    warnings.filterwarnings("ignore", "Error (reading|writing) persistent compilation cache")
