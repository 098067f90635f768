"""How long a classic NetCDF file should be. The library reads zeros past the end of a short one."""

import math
from typing import BinaryIO

_TYPE_SIZES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


class _Header:
    """The grammar of the NetCDF Users Guide, "File Format Specifications", for CDF-1, -2 and -5."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        version = file.read(4)[3]
        self.count_size, self.offset_size = (8 if version == 5 else 4), (4 if version == 1 else 8)

    def number(self, size: int) -> int:
        if len(data := self._file.read(size)) < size:
            raise EOFError
        return int.from_bytes(data, "big")

    def count(self) -> int:
        return self.number(self.count_size)

    def items(self) -> range:
        self.number(4)
        return range(self.count())

    def skip_values(self, size: int = 1) -> None:
        self._file.seek(_padded(size * self.count()), 1)

    def skip_attributes(self) -> None:
        for _ in self.items():
            self.skip_values()
            self.skip_values(_TYPE_SIZES[self.number(4)])


def _padded(size: int) -> int:
    return size + -size % 4


def expected_length(file: BinaryIO) -> int:
    """Raises EOFError or LookupError if the header itself is cut short or damaged."""
    header = _Header(file)
    records, lengths = header.count(), []
    if records == 256**header.count_size - 1:  # The file was streamed, and does not say.
        records = 0
    for _ in header.items():
        header.skip_values()
        lengths.append(header.count())
    header.skip_attributes()
    fixed: list[tuple[int, int]] = []
    recorded: list[tuple[int, int]] = []
    for _ in header.items():
        header.skip_values()
        shape = [lengths[header.count()] for _ in range(header.count())]
        header.skip_attributes()
        size = _TYPE_SIZES[header.number(4)] * math.prod(filter(None, shape))
        header.count()
        (recorded if 0 in shape else fixed).append((header.number(header.offset_size), size))
    stride = recorded[0][1] if len(recorded) == 1 else sum(_padded(size) for _, size in recorded)
    ends = [start + size for start, size in fixed]
    ends += [start + (records - 1) * stride + size for start, size in recorded if records]
    return max(ends, default=0)
