"""Writing a file so that a failure or an interrupt leaves any earlier one whole."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import ConversionError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A temporary file beside `target`, which takes its place if the block ends well."""
    real = target.resolve()
    if real.exists() and not real.is_file():
        raise ConversionError(f"cannot write {target}: it is not a regular file")
    temporary = real.with_name(f".{real.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        temporary.touch(exist_ok=False)
    except OSError as error:
        raise ConversionError(f"cannot write {target}: {error.strerror}") from None
    try:
        yield temporary
        with temporary.open("r+b") as file:
            os.fsync(file.fileno())
        if real.exists():
            shutil.copymode(real, temporary)
        temporary.replace(real)
    except OSError as error:
        is_input = error.filename and Path(error.filename).parent != temporary.parent
        if is_input or isinstance(error, PermissionError) and error.filename != str(temporary):
            raise
        raise ConversionError(f"cannot write {target}: {error.strerror or error}") from None
    finally:
        temporary.unlink(missing_ok=True)
