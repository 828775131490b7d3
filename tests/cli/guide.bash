# shellcheck shell=bash
# usage: bash guide.bash BUILD GUIDE
# Installs the build below the current folder, and does there what the guide says.
set -euo pipefail

meson install --quiet --no-rebuild -C "$1" --destdir "$PWD/root"
export PKG_CONFIG_SYSROOT_DIR=$PWD/root
PKG_CONFIG_PATH=$(dirname "$(find "$PWD/root" -name rtm.pc)")
PATH=$(dirname "$(find "$PWD/root" -name rtmd)"):$PATH
LD_LIBRARY_PATH=$(dirname "$PKG_CONFIG_PATH")
export PKG_CONFIG_PATH LD_LIBRARY_PATH

# blocks LANGUAGE FILE
blocks() {
    awk -v opening="\`\`\`$1" '/^```/ { inside = $0 == opening; next } inside' "$2"
}

blocks c "$2" >drive.c
blocks sh "$2" >steps.sh
bash -e steps.sh
