"""Opening a NetCDF file, after seeing that it is whole."""

from pathlib import Path
from typing import Any

from ..errors import ConversionError, require_extra
from .netcdf_header import expected_length

_CLASSIC, _HDF5 = (b"CDF\x01", b"CDF\x02", b"CDF\x05"), b"\x89HDF"


def _signature(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def is_netcdf(path: Path) -> bool:
    return _signature(path) in (*_CLASSIC, _HDF5)


def is_classic(path: Path) -> bool:
    return _signature(path) in _CLASSIC


def open_netcdf(path: Path) -> Any:
    """The file as an xarray Dataset, undecoded and unread."""
    require_extra("reading NetCDF", "xarray", "netCDF4", "dask")
    import xarray as xr

    if is_classic(path):
        try:
            with path.open("rb") as file:
                expected = expected_length(file)
        except (EOFError, LookupError, OverflowError, OSError, ValueError):
            raise ConversionError(
                "the NetCDF file is truncated or damaged: its header is incomplete"
            ) from None
        if (size := path.stat().st_size) < expected:
            raise ConversionError(
                f"the NetCDF file is truncated: it has {size:,} of {expected:,} bytes"
            )
    try:
        return xr.open_dataset(path.resolve(), engine="netcdf4", decode_cf=False, cache=False)
    except (OSError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise ConversionError(f"the NetCDF file is truncated or damaged ({reason})") from None
