# Gives a bash or zsh shell ROS and the built package:  . scripts/env.sh
#
# A ROS that is sourced already stays. Otherwise it is the one that scripts/setup.sh put in .ros/.
# shellcheck shell=bash

SSTAR_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]:-$0}")/.." >/dev/null && pwd -P)

# Puts $2 at the front of the path variable named $1, unless it is there already.
_sstar_prepend() {
    local old
    old=$(printenv "$1" || true)
    case ":$old:" in
        *":$2:"*) ;;
        *) export "$1=$2${old:+:$old}" ;;
    esac
}

_sstar_use_wheels() {
    local libs
    export ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3 VIRTUAL_ENV="$1"
    _sstar_prepend PATH "$1/bin"
    _sstar_prepend AMENT_PREFIX_PATH "$1"
    _sstar_prepend CMAKE_PREFIX_PATH "$1"
    for libs in "$1"/lib/python3*/site-packages/ros_*.libs "$1/lib"; do
        _sstar_prepend LD_LIBRARY_PATH "$libs"
    done
}

if [ -z "${ROS_DISTRO:-}" ] && [ -e "$SSTAR_ROOT/.ros/wheels.done" ]; then
    _sstar_use_wheels "$SSTAR_ROOT/.ros"
fi
unset -f _sstar_prepend _sstar_use_wheels

if [ -z "${ROS_DISTRO:-}" ]; then
    echo "There is no ROS yet: source yours, or run 'make build' in $SSTAR_ROOT." >&2
    return 1
fi

if [ -e "$SSTAR_ROOT/install/local_setup.sh" ]; then
    # colcon's scripts read variables that may be unset.
    case $- in
        *u*) set +u && . "$SSTAR_ROOT/install/local_setup.sh" && set -u ;;
        *) . "$SSTAR_ROOT/install/local_setup.sh" ;;
    esac
fi
