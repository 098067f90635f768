"""Run the notebooks, each of which checks its own result. With --save, keep their output."""

import argparse
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--save", action="store_true")
    options = parser.parse_args()
    for path in options.notebooks:
        notebook, start = nbformat.read(path, as_version=4), time.monotonic()
        NotebookClient(notebook, timeout=600, record_timing=False).execute(cwd=ROOT)
        print(f"{path.name}: passed in {time.monotonic() - start:.0f} s", flush=True)
        if options.save:
            nbformat.write(notebook, path)


if __name__ == "__main__":
    main()
