#!/usr/bin/env bash
# Runs the Rust tests, and those over DDS. The package must be built.
set -euo pipefail
cd "$(dirname "$0")/.."

# The tests use the crates that the build has compiled. Only ours is compiled again, with its checks on.
cargo_test() {
    build/sstar_planner/cargo-ros test --locked --all-features --profile "${CARGO_PROFILE:-release}" "$@"
}
ours=profile.release.package.sstar_planner
cargo_test --lib --config $ours.opt-level=1 --config $ours.debug-assertions=true --config $ours.overflow-checks=true
cargo_test --test '*'
cargo_test --doc

. scripts/env.sh
# They mostly wait, so more of them run at once than there are cores.
workers=()
python3 -c 'import xdist' 2>/dev/null && workers=(--numprocesses "$(($(nproc) < 4 ? 2 * $(nproc) : 8))" --dist worksteal)
python3 -m pytest "${workers[@]}"
