#!/usr/bin/env bash
# Fuzzes each reader that has a folder in .fuzz/seeds, or those that are named, RUNS times or for
# ten minutes. What fails is left in target/fuzz/findings.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$PWD/target/fuzz

[[ -x $work/bin/cargo-fuzz ]] || cargo install --locked --debug --root "$work" cargo-fuzz
# Our readers have no unsafe code, so they need no sanitizer, and with that no nightly Rust.
# Tracing comparisons would take two thirds of the time, and the seeds hold the formats' words.
"$work/bin/cargo-fuzz" fuzz build --fuzz-dir .fuzz --target-dir "$work" --sanitizer none --codegen-units 16 \
    --no-trace-compares

fuzz() {
    mkdir -p "$work/corpus/$1" "$work/findings"
    if SSTAR_READER=$1 TMPDIR=/dev/shm "$work/$(rustc --print host-tuple)/release/files" "$work/corpus/$1" ".fuzz/seeds/$1" \
        -runs="${RUNS:-500000}" -max_total_time=600 -max_len=1024 -timeout=10 -rss_limit_mb=2048 \
        -artifact_prefix="$work/findings/$1-" 2>"$work/$1.log"; then
        echo "$1: $(tail -n 1 "$work/$1.log")"
    else
        echo "$1 failed; see target/fuzz/$1.log" >&2
        return 1
    fi
}
export -f fuzz
export work

(($#)) || set -- .fuzz/seeds/*
basename -a "$@" | xargs -P "$(nproc)" -I{} bash -c 'fuzz {}'
