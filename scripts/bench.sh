#!/usr/bin/env bash
# Prints the tables of docs/performance.md, or the one that is named. The package must be built.
set -euo pipefail
cd "$(dirname "$0")/.."

rivals=$PWD/target/rivals
if ! cmp --silent benches/requirements.txt "$rivals/installed.txt"; then
    python3 -m venv --clear "$rivals"
    PYTHONPATH='' "$rivals/bin/pip" install --quiet --requirement benches/requirements.txt
    cp benches/requirements.txt "$rivals/installed.txt"
fi

. scripts/env.sh
SSTAR_PYTHON=$rivals/bin/python cargo bench --locked --features bench --bench plan -- "$@"
