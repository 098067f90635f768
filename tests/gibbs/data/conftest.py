import csv
from types import SimpleNamespace

import numpy as np
import pytest

from gibbs.cli.app import run


@pytest.fixture
def convert(tmp_path, capsys):
    """Run `gibbs convert` on text, bytes or a path. A failure is one line, and no file."""

    def convert(content, *options, name="in.csv", out="out.csv"):
        source, target = content, tmp_path / out
        if isinstance(content, str | bytes):
            source = tmp_path / name
            source.write_bytes(content.encode() if isinstance(content, str) else content)
        before = set(tmp_path.iterdir())
        status = run(["convert", str(source), "-o", str(target), *map(str, options)])
        report, error = capsys.readouterr()
        if status:
            assert error.count("\n") == 1 and set(tmp_path.iterdir()) == before
            return SimpleNamespace(error=error)
        result = SimpleNamespace(error="", report=report, path=target)
        if target.suffix == ".csv":
            with target.open(encoding="utf-8", newline="") as file:
                result.header, *result.rows = csv.reader(file)
            result.cells = lambda name: [row[result.header.index(name)] for row in result.rows]
            result.values = lambda name: np.array(
                [cell or "nan" for cell in result.cells(name)], float
            )
        return result

    return convert
