#!/usr/bin/env bash
# Provides all that the build needs: system packages and, unless a ROS is sourced, the Jazzy wheels
# in .ros/. A step that is done costs nothing, and one that was interrupted starts again.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd -P)
. "$root/scripts/packages.sh"

has_libclang() {
    [[ -n ${LIBCLANG_PATH:-} ]] || compgen -G '/usr/lib/llvm-*/lib/libclang.so' ||
        compgen -G '/usr/lib*/libclang.so*'
}

has_python_headers() {
    [[ -e $(python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h ]]
}

"$root/scripts/check-rust.sh"
need cmake command -v cmake
need g++ command -v c++
need libclang-dev has_libclang
need python3-dev has_python_headers

if [[ -z ${ROS_DISTRO:-} || :${AMENT_PREFIX_PATH:-}: == *":$root/.ros:"* ]]; then
    need python3-venv python3 -c 'import ensurepip'
    install_missing
    "$root/scripts/wheels/install.sh"
else
    need python3-colcon-common-extensions command -v colcon
    need python3-matplotlib python3 -c 'import matplotlib'
    need python3-pytest python3 -c 'import pytest'
    need python3-yaml python3 -c 'import yaml'
    for package in diagnostic_msgs map_msgs nav_msgs std_srvs tf2_msgs visualization_msgs; do
        need "ros-$ROS_DISTRO-${package//_/-}" python3 -c "import $package"
    done
    install_missing
fi
