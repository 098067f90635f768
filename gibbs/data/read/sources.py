"""Opening the input: unpacking it, telling its format, and joining several."""

import dataclasses
import tempfile
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np
from xopen import xopen

from ..decoding import decode
from ..errors import ConversionError
from ..identify.meanings import meaning_of
from ..model import Data, Variable
from . import netcdf, text
from .in_memory import read_zarr
from .tables import read_table

NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf", ".netcdf")
_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".cnv")
_PIECE = 2**20
_TOO_LARGE = "a packed file may hold at most {:,} bytes; unpack it first"


class Hints(NamedTuple):
    """What the user said about a text file, and a folder for temporary files."""

    encoding: str | None
    decimal_mark: str | None
    columns: Collection[str]
    folder: Path


def read_files(paths: Sequence[Path], hints: Hints, stack: ExitStack) -> Data:
    """The data stays readable while `stack` is open."""
    parts = []
    for path in paths:
        try:
            parts.append(_read(path, hints, stack))
        except ConversionError as error:
            raise ConversionError(f"in {path.name}, " * (len(paths) > 1) + str(error)) from None
    return _joined(parts) if parts[1:] else parts[0]


def _read(path: Path, hints: Hints, stack: ExitStack) -> Data:
    if path.is_dir():
        return read_zarr(path)
    unpacked = _unpacked(path, hints.folder, stack)
    suffix, path = (path if unpacked == path else Path(path.stem)).suffix.lower(), unpacked
    if netcdf.is_netcdf(path):
        if suffix in _TEXT_SUFFIXES:
            raise ConversionError(
                "the file is binary NetCDF, not a text table; rename it to end in .nc"
            )
        return netcdf.read_netcdf(path, stack)
    if suffix in NETCDF_SUFFIXES and suffix != ".cdf":  # which YSI's sondes give to text
        raise ConversionError("the file is not NetCDF, or is truncated before its first bytes")
    spool = tempfile.SpooledTemporaryFile(16 * _PIECE, dir=str(hints.folder))  # noqa: SIM115
    stack.enter_context(spool)
    lines = text.Lines(path, hints.encoding)
    return read_table(lines, suffix, hints.columns, hints.decimal_mark, spool)


def _unpacked(path: Path, folder: Path, stack: ExitStack) -> Path:
    def piece() -> bytes:
        try:
            return source.read(_PIECE)
        except Exception as error:  # Each codec has errors of its own.
            raise ConversionError(f"the packed file is truncated or damaged ({error})") from None

    with path.open("rb") as stored, xopen(stored, "rb", threads=0) as source:
        if source is stored:
            return path
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix=".gibbs-", dir=folder))
        with (target := Path(scratch, "in")).open("wb") as file:
            for content in iter(piece, b""):
                if file.tell() + len(content) > text.MOST_BYTES:
                    raise ConversionError(_TOO_LARGE.format(text.MOST_BYTES))
                file.write(content)
    return target


def _joined(parts: Sequence[Data]) -> Data:
    if any(part.is_table for part in parts):
        raise ConversionError(
            "several inputs must all be NetCDF or Zarr; convert tables one by one"
        )
    whole = dataclasses.replace(parts[0], variables=list(parts[0].variables))
    sizes = {dim: size for v in whole.variables for dim, size in v.sizes.items()}
    for number, part in enumerate(parts[1:], start=2):
        whole.attrs = part.attrs | whole.attrs
        known = {v.key: v for v in whole.variables}
        for v in part.variables:
            for dim, size in v.sizes.items():
                if sizes.setdefault(dim, size) != size:
                    raise ConversionError(
                        f"the inputs are not on one grid: the dimension {dim!r} has "
                        f"{sizes[dim]} points in one and {size} in another"
                    )
            if v.key in known and _same(v, known[v.key]):
                continue
            if v.key in known and (
                v.dims == (v.key,) or meaning_of(v) or "since" in v.text("units")
            ):
                raise ConversionError(
                    f"the inputs differ in {v.key!r}; "
                    "they must hold different variables on one grid"
                )
            suffix = f"_{number}" * (v.key in known)
            whole.variables.append(dataclasses.replace(v, key=v.key + suffix, name=v.name + suffix))
    return whole


def _same(a: Variable, b: Variable) -> bool:
    if (a.sizes, a.form) != (b.sizes, b.form) or np.prod(a.shape) > 2**26:
        return False
    if a.form != "numbers":
        return np.array_equal(a.read(), b.read())
    if "since" in a.text("units") and a.text("units") != b.text("units"):
        return False
    x, y = (decode(v, v.read()).numbers for v in (a, b))
    is_time = "since" in a.text("units")
    return np.allclose(x, y, rtol=0 if is_time else 2e-7, atol=0, equal_nan=True)
