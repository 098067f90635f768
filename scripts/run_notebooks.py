"""Run the notebooks, each of which checks its own result. With --save, keep their output."""

import argparse
import base64
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent


def save(notebook: nbformat.NotebookNode, path: Path) -> None:
    """A cell whose metadata names a `picture` also leaves its figure there, for the README."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise SystemExit(f"{path.name} is not saved, since it warns:\n{output.text}")
            if "picture" in cell.metadata and "image/png" in output.get("data", {}):
                picture = base64.b64decode(output.data["image/png"])
                (ROOT / cell.metadata.picture).write_bytes(picture)
    nbformat.write(notebook, path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--save", action="store_true")
    options = parser.parse_args()
    for path in options.notebooks:
        notebook, start = nbformat.read(path, as_version=4), time.monotonic()
        client = NotebookClient(notebook, timeout=600, record_timing=False, coalesce_streams=True)
        client.execute(cwd=path.resolve().parent)  # as in Jupyter
        print(f"{path.name}: passed in {time.monotonic() - start:.0f} s", flush=True)
        if options.save:
            save(notebook, path)


if __name__ == "__main__":
    main()
