# shellcheck shell=bash
# Sourced by the other scripts: finds the project, installs what is missing, and builds.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$(realpath -m "${RTM_BUILD:-$root/build}")
page=$root/clients/studio/page
unpacked=$(realpath -m "$build/unpacked")
PATH=$unpacked/bin:$PATH

# shellcheck source=scripts/apt.bash
source "$root/scripts/apt.bash"

# Each line is a Debian package, and a command that succeeds if what it brings is there already.
# These are installed.
# shellcheck disable=SC2034 # packages_missing reads it by name.
declare -A packages=(
    [build]='
        gcc                 has_program cc
        libc6-dev           has_header stdio.h
        meson               has_program meson
        ninja-build         has_program ninja
        pkg-config          has_program pkg-config
        lowdown             has_program lowdown
        libasound2-dev      has_library alsa
        libavcodec-dev      has_library libavcodec
        libavformat-dev     has_library libavformat
        libavutil-dev       has_library libavutil
        libcjson-dev        has_library libcjson
        libdbus-1-dev       has_library dbus-1
        libfftw3-dev        has_library fftw3f
        ladspa-sdk          has_header ladspa.h
        liblilv-dev         has_library lilv-0
        libncurses-dev      has_library ncursesw
        libseccomp-dev      has_library libseccomp
        libspandsp-dev      has_library spandsp
        libsndfile1-dev     has_library sndfile
        libpipewire-0.3-dev has_library libpipewire-0.3
        libpulse-dev        has_library libpulse
        libuv1-dev          has_library libuv'
    [test]='
        libcmocka-dev       has_library cmocka
        libwebsockets-dev   has_library libwebsockets
        npm                 has_program npm
        libpipewire-0.3-modules has_pipewire_module adapter
        libsdl2-dev         has_library sdl2
        libjack-jackd2-dev  has_library jack
        portaudio19-dev     has_library portaudio-2.0
        espeak-ng           has_program espeak-ng
        multimon-ng         has_program multimon-ng
        lilv-utils          has_program lv2apply
        swh-lv2             has_file /usr/lib/lv2/amp-swh.lv2
        swh-plugins         has_file /usr/lib/ladspa/amp_1181.so
        python3-jsonschema  has_program jsonschema
        zsh                 has_program zsh
        tmux                has_program tmux
        sox                 has_program sox
        libsox-fmt-alsa     has_sox_driver alsa
        ffmpeg              has_program ffmpeg'
    [cards]='
        libcmocka-dev       has_library cmocka
        qemu-system-x86     has_program qemu-system-x86_64
        xz-utils            has_program xz'
    [studio]='
        libcmocka-dev       has_library cmocka
        libwebsockets-dev   has_library libwebsockets
        npm                 has_program npm'
    [bench]='
        libcmocka-dev       has_library cmocka
        stress-ng           has_program stress-ng'
    [peers]='
        libsoxr-dev         has_library soxr
        libzita-convolver-dev has_file /usr/include/zita-convolver.h
        libjack-jackd2-dev  has_library jack
        libpipewire-0.3-modules has_pipewire_module adapter
        libpipewire-0.3-dev has_library libpipewire-0.3'
    [ports]='
        gcc-aarch64-linux-gnu has_program aarch64-linux-gnu-gcc
        libc6-dev-arm64-cross has_file /usr/aarch64-linux-gnu/include/stdio.h
        qemu-user           has_program qemu-aarch64'
    [packages]='
        build-essential     has_file /usr/share/build-essential
        debhelper           has_program dh
        git                 has_program git'
    [fresh]='
        debootstrap         has_file /usr/sbin/debootstrap
        git                 has_program git'
    [lint]='
        g++                 has_program c++
        clang-format        has_program clang-format
        clang-tidy          has_program clang-tidy
        clang-tools         has_program clang-query
        jq                  has_program jq
        mypy                has_program mypy
        shellcheck          has_program shellcheck'
    [abi]='
        abigail-tools       has_program abidiff
        g++                 has_program c++'
    [fuzz]='
        libcmocka-dev       has_library cmocka'
    [sanitize]='
        clang               has_program clang
        libclang-rt-dev     has_sanitizer address
        llvm                has_program llvm-symbolizer'
)

# These, or packages that they need, would start a service or take over the user's sound. So they
# are only unpacked, in the build folder.
# shellcheck disable=SC2034
declare -A private_packages=(
    [test]='
        alsa-utils          has_program aplay
        dbus-daemon         has_program dbus-daemon
        systemd             has_program systemd-analyze
        pulseaudio          has_program pulseaudio
        pulseaudio-utils    has_program pacat
        pipewire-bin        has_program pipewire
        wireplumber         has_program wireplumber
        libasound2-plugins  has_alsa_plugin pulse
        mpd                 has_program mpd
        mpv                 has_program mpv
        gstreamer1.0-tools  has_program gst-launch-1.0
        gstreamer1.0-alsa   has_gstreamer_plugin alsa
        gstreamer1.0-plugins-base-apps has_program gst-play-1.0
        gstreamer1.0-plugins-base has_gstreamer_plugin playback
        gstreamer1.0-plugins-good has_gstreamer_plugin wavparse'
    [cards]='
        alsa-utils          has_program aplay
        dbus-daemon         has_program dbus-daemon'
    [browser]='
        chromium            has_program chromium'
    [peers]='
        jackd2              has_program jackd
        pipewire-bin        has_program pipewire'
    [packages]='
        alsa-utils          has_program aplay'
)

has_program() {
    command -v "$1"
}

has_file() {
    test -e "$1"
}

has_header() {
    cc -E -x c - <<<"#include <$1>"
}

has_library() {
    pkg-config --exists "$1"
}

# has_plugin PATH, which is under the folder of the machine's libraries or of the unpacked ones.
has_plugin() {
    test -e "$unpacked/lib/$1" || test -e "$(pkg-config --variable=libdir alsa)/$1"
}

has_alsa_plugin() {
    has_plugin "alsa-lib/libasound_module_pcm_$1.so"
}

has_gstreamer_plugin() {
    has_plugin "gstreamer-1.0/libgst$1.so"
}

has_pipewire_module() {
    has_plugin "pipewire-0.3/libpipewire-module-$1.so"
}

has_sox_driver() {
    [[ $(sox --help) == *"DRIVERS:"*" $1"* ]]
}

has_sanitizer() {
    clang -fsanitize="$1" -x c -o /dev/null - <<<'int main(void) { return 0; }'
}

announce() {
    printf '\n== %s\n' "$*"
}

die() {
    echo "$0: $*" >&2
    exit 1
}

# packages_missing TABLE GROUP...
packages_missing() {
    local -n table=$1
    local group package probe subject
    for group in "${@:2}"; do
        while read -r package probe subject; do
            [[ -z $package ]] || "$probe" "$subject" &>/dev/null || echo "$package"
        done <<<"${table[$group]:-}"
    done | sort -u
}

# packages_install GROUP...
packages_install() {
    local missing
    mapfile -t missing < <(packages_missing packages "$@")
    ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
    mapfile -t missing < <(packages_missing private_packages "$@")
    ((${#missing[@]} == 0)) || apt_unpack "${missing[@]}"
}

# Installs the packages of the studio's page, with its lint and test tools, as its lock file has them.
page_install() {
    [[ $page/node_modules/.package-lock.json -nt $page/package-lock.json ]] ||
        (cd "$page" && npm ci --include=dev --ignore-scripts --no-audit --no-fund)
}

# project_configure [MESON_OPTION...]
project_configure() {
    if [[ ! -e $build/build.ninja ]]; then
        meson setup "$@" "$build" "$root"
    elif (($#)); then
        # This first, or an option that is newer than the folder is not known.
        ninja -C "$build" build.ninja
        meson configure "$@" "$build"
    fi
}

# project_build [MESON_OPTION...]
project_build() {
    announce "Building in $build"
    project_configure "$@"
    ninja -C "$build"
}
