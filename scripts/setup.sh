# shellcheck shell=bash
# What the scripts beside this file share: the Debian packages that the product needs, installing
# those that are missing, and configuring a build. It writes only to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

# Status 2, as heapcheck's own for a run that could not be done; 1 would look like a finding.
stop() {
    say "$@"
    exit 2
}

has_command() {
    command -v "$1" >/dev/null
}

# The newest LLVM that is already there, else the newest that heapcheck supports.
llvm_version() {
    local version
    for version in 19 18 17 16; do
        if [[ -e /usr/lib/llvm-$version/include/clang-c/Index.h ]]; then
            echo "$version"
            return
        fi
    done
    echo 19
}
llvm=$(llvm_version)

# PACKAGE:COMMAND needs no installing if the command is there, wherever it came from.
product_packages=(gcc:cc libc6-dev cmake:cmake ninja-build:ninja pkgconf:pkg-config
    "clang-$llvm" "libclang-$llvm-dev" "llvm-$llvm-dev"
    libsqlite3-dev libjansson-dev libb2-dev libgmp-dev liburcu-dev)

# Prints those of the packages that are missing. Only dpkg can tell which libraries are.
missing_packages() {
    local wanted installed=
    if has_command dpkg-query; then
        installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n')
    fi
    for wanted in "$@"; do
        if [[ $wanted == *:* ]]; then
            has_command "${wanted#*:}" || echo "${wanted%:*}"
        elif [[ -n $installed && $'\n'$installed$'\n' != *$'\n'"installed $wanted"$'\n'* ]]; then
            echo "$wanted"
        fi
    done
}

may_use_sudo() {
    has_command sudo && { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }
}

install_packages() {
    local missing as_root=()
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    local advice="install these Debian packages or their equivalents, and run this again:"
    has_command apt-get || stop "there is no apt-get here; $advice ${*%:*}"
    if [[ $(id -u) != 0 ]]; then
        may_use_sudo || stop "installing needs root; $advice ${missing[*]}"
        as_root=(sudo)
    fi
    say "installing ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update </dev/null >&2 || say "apt-get update failed; trying the lists at hand"
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null >&2 ||
        stop "apt-get failed; $advice ${missing[*]}"
}

# Runs a command, and shows what it wrote only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) || {
        printf '%s\n' "$output" >&2
        return 1
    }
}

# timed NAME COMMAND...: runs the command, and says how long it took.
timed() {
    local TIMEFORMAT="${0##*/}: $1 took %0R s (CPU: %0U s user, %0S s system)"
    shift
    time "$@"
}

# A build folder that was copied or moved with the checkout still names the old place.
is_configured() {
    [[ -e $1/build.ninja || -e $1/Makefile ]] &&
        grep -qxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$1/CMakeCache.txt"
}

# configure FOLDER [OPTION...]
configure() {
    local folder=$1
    shift
    if ! is_configured "$folder"; then
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
        set -- -G Ninja "$@"
    fi
    quietly cmake -S "$root" -B "$folder" "$@" ||
        stop "cmake failed; the build needs these Debian packages or their equivalents:" \
            "${product_packages[*]%:*}"
}
