#!/usr/bin/env bash
# Fails, with advice, unless cargo is at least the rust-version of Cargo.toml. The cargo of most
# distributions is too old even to read that file, and complains of an unstable feature instead.
set -euo pipefail

needed=$(sed -n 's/^rust-version *= *"\(.*\)"/\1/p' "$(dirname "$0")/../Cargo.toml")
found=$(cargo --version 2>/dev/null | cut -d ' ' -f 2) || true

if [[ -z $found ]] || ! printf '%s\n' "$needed" "$found" | sort --version-sort --check=quiet; then
    echo "sstar_planner needs Rust $needed or later, and found ${found:-no cargo on the PATH}." >&2
    echo "Install rustup (https://rustup.rs), run 'rustup default stable' and 'rustup update'," >&2
    echo "and put ~/.cargo/bin first on the PATH." >&2
    exit 1
fi
