#!/usr/bin/env bash
# Runs the library's and the command's tests on 64-bit ARM under qemu, and compares its plans with
# this machine's. Arguments are further folders of missions, as compare_plans.py takes them.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/packages.sh
target=aarch64-unknown-linux-gnu work=$PWD/target/arm

need gcc-aarch64-linux-gnu command -v aarch64-linux-gnu-gcc
need libc6-dev-arm64-cross test -e /usr/aarch64-linux-gnu/include/stdio.h
need qemu-user command -v qemu-aarch64
install_missing
cargo build --locked --release --bin sstar

# Unpacks Debian 12's Rust for both processors, and leaves the system's packages as they are.
fetch_rust() {
    local apt=(-qq -o APT::Architectures::=amd64 -o APT::Architectures::=arm64
        -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)")
    local library llvm package
    mkdir -p "$work"/{lists/partial,cache,debs}
    apt-get "${apt[@]}" update
    if ! library=$(apt-cache "${apt[@]}" depends libstd-rust-web-dev | grep -o 'libstd-rust-web-[0-9][0-9.]*' | sed -n 1p); then
        echo "There is no Rust for ARM. Run this and try again: rustup target add $target" >&2
        exit 1
    fi
    llvm=$(apt-cache "${apt[@]}" depends "$library" | grep -o 'libllvm[0-9]*' | sed -n 1p)
    (cd "$work/debs" && apt-get "${apt[@]}" download rustc-web "$llvm" libedit2 libxml2 libz3-4 \
        {"$library",libstd-rust-web-dev}:{amd64,arm64})
    for package in "$work"/debs/*.deb; do
        dpkg --extract "$package" "$work/rust"
    done
    rm -r "$work"/{lists,cache,debs}
    touch "$work/rust/done"
}

if [[ ! -d $(rustc --print target-libdir --target $target) ]]; then
    [[ -e $work/rust/done ]] || fetch_rust
    export LD_LIBRARY_PATH=$work/rust/usr/lib/x86_64-linux-gnu:$work/rust/usr/lib
    export RUSTC=$work/rust/usr/bin/rustc RUSTFLAGS=--sysroot=$work/rust/usr
fi

export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64 SSTAR_RUNNER=qemu-aarch64
# The emulator is much slower, so the property tests get fewer cases, and no test gets the public data.
export PROPTEST_CASES=${PROPTEST_CASES:-30}
env -u SSTAR_DATA cargo test --locked --release --target-dir "$work/cross" --target $target --lib --tests --no-fail-fast
python3 scripts/compare_plans.py target/release/sstar "qemu-aarch64 $work/cross/$target/release/sstar" "$@"
