#!/usr/bin/env bash
# Checks the format, lints and types of all code. The package must be built, for the node's messages.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=target/lint
if ! cmp --silent scripts/lint-tools.txt $tools/installed.txt; then
    python3 -m venv --clear $tools
    $tools/bin/pip install --quiet --no-compile --requirement scripts/lint-tools.txt
    cp scripts/lint-tools.txt $tools/installed.txt
fi

set -x
$tools/bin/ruff format --check
$tools/bin/ruff check
PYTHONPATH='' $tools/bin/mypy benches examples launch maps scripts
$tools/bin/shellcheck --exclude=SC1091 .ci/run scripts/*.sh scripts/wheels/*.sh

cargo fmt --check
cargo clippy --locked --all-targets --features bench -- -D warnings
build/sstar_planner/cargo-ros clippy --locked --all-targets --all-features -- -D warnings
cargo fmt --check --manifest-path .fuzz/Cargo.toml
cargo clippy --manifest-path .fuzz/Cargo.toml --target-dir target --all-targets -- -D warnings
