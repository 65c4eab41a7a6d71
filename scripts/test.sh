#!/usr/bin/env bash
# Runs the tests over DDS, and meanwhile the Rust tests. The package must be built.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/env.sh

# They get only the processor time that the tests over DDS leave, whose robots drive in real time.
cargo_test() {
    nice -n 19 build/sstar_planner/cargo-ros test --locked --all-features --profile "${CARGO_PROFILE:-release}" "$@"
}

# The tests use the crates that the build has compiled. Only ours is compiled again, with its checks on.
rust_tests() {
    local setting checks=()
    for setting in opt-level=1 codegen-units=1 debug-assertions=true overflow-checks=true; do
        checks+=(--config "profile.release.package.sstar_planner.$setting")
    done
    cargo_test --lib "${checks[@]}" && cargo_test --test '*' && cargo_test --doc
}

# They mostly wait, so more of them run at once than there are cores.
dds_tests() {
    local workers=()
    python3 -c 'import xdist' 2>/dev/null && workers=(--numprocesses "$(($(nproc) < 3 ? 3 * $(nproc) : 8))" --dist worksteal)
    python3 -m pytest "${workers[@]}"
}

status=0
rust_tests &>target/rust-tests.log &
dds_tests || status=$?
echo "Waiting for the Rust tests"
wait $! || status=$?
cat target/rust-tests.log
exit $status
