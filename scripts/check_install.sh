#!/usr/bin/env bash
# Install a built wheel, then the git URL, outside the checkout and with no extras; run the command.
set -euo pipefail
checkout="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT

"${1:-python3}" -m build --outdir "$scratch" "$checkout" > "$scratch/build.log" 2>&1 ||
    { cat "$scratch/build.log"; exit 1; }
"${1:-python3}" -m venv "$scratch/venv"
cd "$scratch"
export XDG_CACHE_HOME="$scratch/cache"
unset PYTHONPATH

for source in "$scratch"/*.whl "git+file://$checkout"; do
    venv/bin/pip install --quiet "$source"
    venv/bin/gibbs demo | sed -n 1,6p
    venv/bin/gibbs convert "$checkout/gibbs/demo_cast.csv" -o cast.csv
    if [ -n "${GIBBS_CASTS:-}" ]; then
        venv/bin/gibbs convert "$GIBBS_CASTS/sta0860.cnv" -o station.csv
    fi
    venv/bin/pip uninstall --quiet --yes gibbs-jax
done
