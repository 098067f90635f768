"""Programs for NumPy input: compiled for the CPU in float64, and kept on disk between runs."""

import contextlib
import functools
import hashlib
import os
import pickle
import platform
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jaxlib
import numpy as np

from ..calculus import internals
from ..calculus.context import only_precision

MOST_BYTES = 256 * 2**20
QUICK_TO_COMPILE = {"xla_backend_optimization_level": 1}
_SUFFIX = ".executable"
_DIGEST_BYTES = 32


class Source(NamedTuple):
    function: Callable[..., Any]
    example: Sequence[Any]
    options: dict[str, Any]
    notes: Any = None
    """Whatever else the caller needs, and would have to trace for."""


def executable(
    name: str | None, source: Callable[[], Source], waits: bool = True
) -> tuple[Any, Any]:
    """The compiled function and its notes. With a `name`, from disk or else saved there."""
    path, device = _path(name) if name else None, internals.cpu(waits)
    if path and (found := _load(path, device)):
        return found
    made, log = source(), jax.config.values.get("jax_log_compiles", False)
    # A new thread is outside the caller's trace, mesh and other contexts.
    with ThreadPoolExecutor(1) as pool:
        compiled = pool.submit(_compile, made, device, log).result()
    if path:
        _save(path, compiled, made.notes)
    return compiled, made.notes


def _compile(source: Source, device: Any, log: bool) -> Any:
    place = internals.on_device(device)
    with only_precision(np.dtype(np.float64)), jax.disable_jit(False), jax.log_compiles(log):
        types = jax.tree.map(
            lambda x: jax.ShapeDtypeStruct(x.shape, x.dtype, sharding=place), source.example
        )
        lowered = jax.jit(source.function, out_shardings=place, keep_unused=True).lower(*types)
        return lowered.compile(source.options)


def _path(name: str) -> Path | None:
    """None if the cache is off, or has no folder that only this user can write to."""
    if os.environ.get("GIBBS_NO_CACHE", "0") not in ("", "0"):
        return None
    try:
        folder = Path(os.environ.get("GIBBS_CACHE_DIR") or _user_cache() / "gibbs")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
        if hasattr(os, "getuid") and (status.st_uid != os.getuid() or status.st_mode & 0o022):
            return None
        return folder / (hashlib.sha256(_machine() + name.encode()).hexdigest() + _SUFFIX)
    except (OSError, RuntimeError):
        return None


def _user_cache() -> Path:
    if chosen := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(chosen)
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")


@functools.cache
def _machine() -> bytes:
    """A digest of our source, the libraries and the processor."""
    settings = [os.environ.get(name) for name in ("XLA_FLAGS", "GIBBS_WITHOUT_WORKAROUND")]
    versions = sys.version, jax.__version__, jaxlib.__version__, np.__version__
    digest = hashlib.sha256(repr((versions, settings, _processor())).encode())
    package = __name__.partition(".")[0]
    folders = [
        sys.modules[package + part].__path__[0] for part in ("", ".potentials", ".properties")
    ]
    files = {x.resolve() for folder in folders for x in Path(folder).rglob("*.*")}
    for file in sorted(files):
        if file.suffix in (".py", ".npz"):
            digest.update(file.read_bytes())
    return digest.digest()


def _processor() -> list[str]:
    try:
        with Path("/proc/cpuinfo").open(encoding="utf-8") as file:
            lines = file.read(8192).partition("\n\n")[0].splitlines()
        found = [x for x in lines if x.startswith(("model", "flags", "Features", "CPU part"))]
    except OSError:
        found = []
    return [platform.machine(), *(found or [platform.processor(), platform.node()])]


def _load(path: Path, device: Any) -> tuple[Any, Any] | None:
    try:
        stored = path.read_bytes()
        digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        if hashlib.sha256(path.name.encode() + content).digest() != digest:
            return None
        program, notes = pickle.loads(content)
        compiled = internals.from_bytes(program, device)
    except Exception:  # Whatever is wrong with an entry, compiling again mends it.
        return None
    with contextlib.suppress(OSError):
        path.touch()
    return compiled, notes


def _save(path: Path, compiled: Any, notes: Any) -> None:
    with contextlib.suppress(Exception):  # A full disk costs only a compilation.
        content = pickle.dumps((internals.to_bytes(compiled), notes))
        handle, partial = tempfile.mkstemp(_SUFFIX, "partial-", path.parent)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(hashlib.sha256(path.name.encode() + content).digest() + content)
            Path(partial).replace(path)
        finally:
            Path(partial).unlink(missing_ok=True)
        _trim(path.parent)


def _trim(folder: Path) -> None:
    """Drop the entries unused for longest, down to `MOST_BYTES`."""
    entries = [(x.stat(), x) for x in folder.glob("*" + _SUFFIX)]
    total = 0
    for status, entry in sorted(entries, key=lambda pair: -pair[0].st_mtime):
        total += status.st_size
        if total > MOST_BYTES:
            entry.unlink(missing_ok=True)
