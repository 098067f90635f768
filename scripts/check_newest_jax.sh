#!/usr/bin/env bash
# Run the engine's tests on the oldest JAX that gibbs allows, and on the newest that installs.
set -euo pipefail
cd "$(dirname "$0")/.."
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

# The newest JAX needs a recent Python, so take the latest one that is at hand.
latest="${1:-python3}"
for candidate in python3.{12..15} "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.1[2-9].*/bin/python; do
    if "$candidate" -c "import ensurepip" > /dev/null 2>&1; then
        latest="$candidate"
    fi
done

check() {
    "$1" -m venv --clear "$scratch"
    "$scratch/bin/pip" install --quiet "${@:2}" equinox typer \
        cloudpickle dask flatbuffers gsw hypothesis mpmath pint pytest pytest-xdist xarray
    "$scratch/bin/python" -c "import jax; print('jax', jax.__version__)"
    "$scratch/bin/python" -m pytest -q -n 2 -m "not (slow or mesh or release)" tests/engine
}

check "${1:-python3}" jax==0.10.0 jaxlib==0.10.0
check "$latest" jax
