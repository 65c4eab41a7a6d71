#!/usr/bin/env bash
# Builds the package with colcon, with the checkout as the workspace and cargo's files in target/.
set -euo pipefail
. "$(dirname "$0")/env.sh"
cd "$SSTAR_ROOT"

# CMake remembers where it found ROS, so another ROS, or a moved checkout, needs a new start.
ros="$SSTAR_ROOT $(python3 -c 'import rclpy; print(rclpy.__file__)')"
if [[ $(cat build/ros.txt 2>/dev/null) != "$ros" ]]; then
    rm -rf build/sstar_planner install/sstar_planner
    mkdir -p build
    echo "$ros" >build/ros.txt
fi

on_wheels=OFF
[[ ${VIRTUAL_ENV:-} != "$SSTAR_ROOT/.ros" ]] || on_wheels=ON

echo "Building sstar_planner on ROS 2 $ROS_DISTRO. The first build takes some minutes."
# CMake's line for each file would bury cargo's progress and any error.
colcon --log-level error build --paths . --symlink-install --cmake-args -DON_WHEELS=$on_wheels \
    -DCARGO_TARGET_DIR="$SSTAR_ROOT/target" -DCARGO_PROFILE="${CARGO_PROFILE:-release}" |
    sed --unbuffered -E "/^(-- |\[ *[0-9]+%\] |g?make\[[0-9]+\]: (Entering|Leaving)|(Listing|Compiling) ')/d"
