# Finds and installs missing Debian packages, for the scripts that source this.
# shellcheck shell=bash
missing=()

# need PACKAGE COMMAND...: the Debian package is missing if the command fails.
need() {
    "${@:2}" &>/dev/null || missing+=("$1")
}

install_missing() {
    ((${#missing[@]})) || return 0
    local sudo=()
    ((EUID == 0)) || sudo=(sudo --non-interactive)
    if command -v apt-get >/dev/null && "${sudo[@]}" true &>/dev/null; then
        echo "Installing ${missing[*]}"
        "${sudo[@]}" apt-get update -qq
        "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
            apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
    else
        echo "System packages are missing. On Debian or Ubuntu, run this and try again:" >&2
        echo "    sudo apt-get update && sudo apt-get install ${missing[*]}" >&2
        exit 1
    fi
}
