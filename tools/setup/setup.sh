#!/bin/sh
# Installs the missing packages of packages.txt: those of `base` and of each GROUP.
# Usage: setup.sh [--missing] [GROUP...]
# With --missing it only prints the packages that it would install.
set -eu

list=$(dirname "$0")/packages.txt

# The packages of the groups in $1, each once.
wanted() {
    awk -F : -v groups=" base $1 " '!/^#/ {
        count = split($1, owners, " ")
        for (i = 1; i <= count; i++)
            if (index(groups, " " owners[i] " "))
                print $2
    }' "$list" | tr -s ' ' '\n' | awk 'NF && !seen[$0]++'
}

has() {
    command -v "$1" >/dev/null
}

# Ubuntu's chromium packages only fetch a snap, which containers cannot run.
is_snap() {
    [ "${1%-driver}" = chromium ] && dpkg-query --search /etc/dpkg/origins/ubuntu >/dev/null 2>&1
}

# Those of the packages in $1 that are not installed, on one line.
missing() {
    installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n')
    for package in $1; do
        echo "$installed" | grep -qxF "installed $package" || is_snap "$package" || echo "$package"
    done | xargs
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

only_list=false
if [ "${1-}" = --missing ]; then
    only_list=true
    shift
fi
packages=$(wanted "$*")

if ! has apt-get || ! has dpkg-query; then
    if ! $only_list; then
        echo "setup: this system has no apt-get. Install what Debian calls:"
        echo "$packages" | xargs | fold -s -w 76 | sed 's/^/    /'
    fi
    exit 0
fi

packages=$(missing "$packages")
if $only_list; then
    echo "$packages"
elif [ -z "$packages" ]; then
    echo "setup: every package is already installed"
elif [ "$(id -u)" != 0 ] && ! has sudo; then
    echo "setup: there is no sudo. As root, run: apt-get install $packages" >&2
    exit 1
else
    echo "setup: installing $packages"
    # One dead repository fails the update, though the others may hold all that is needed.
    as_root apt-get -qq update || echo "setup: apt-get update failed; trying to install anyway" >&2
    # shellcheck disable=SC2086 # one word a package
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 \
        install -y --no-install-recommends $packages
fi
