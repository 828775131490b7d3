# shellcheck shell=bash
# Sourced: finds the installed commands, and checks lines of them without running them. $source is
# the project's folder, and $root the folder that it is installed below.
: "${source:?}" "${root:?}"

declare -A helps

fail() {
    echo "$*" >&2
    exit 1
}

installation_use() {
    export PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_PATH LD_LIBRARY_PATH
    PKG_CONFIG_PATH=$(dirname "$(find "$root" -name rtm.pc)")
    LD_LIBRARY_PATH=$(dirname "$PKG_CONFIG_PATH")
    PATH=$(dirname "$(find "$root" -name rtmd -type f -executable)"):$PATH
}

# Sets $help to what a command says of itself. That of a script is its text.
help_find() {
    local key=$1
    [[ $1 != @(rtm|meson) || ${2:--} == -* ]] || key="$1 $2"
    if [[ ! -v helps[$key] && $1 == @(scripts|tests|.ci)/* ]]; then
        [[ -x $source/$1 ]] || fail "there is no script $1"
        helps[$key]=$(<"$source/$1")
    elif [[ ! -v helps[$key] ]]; then
        # shellcheck disable=SC2086 # It may be two words.
        helps[$key]=$(PATH=$PATH:/usr/sbin $key --help </dev/null) || fail "there is no command $key"
    fi
    help=${helps[$key]}
}

# command_check WORD...
command_check() {
    local word help
    [[ $1 != sudo ]] || shift
    help_find "$@"
    for word; do
        if [[ $word =~ ^--?[a-zA-Z][a-z-]* ]]; then
            [[ $help =~ [^a-z-]${BASH_REMATCH[0]}([^a-z-]|$) ]] || fail "$1 has no option $word"
        elif [[ $word == *.@(service|socket) ]]; then
            [[ $(find "$root" -name "$word") ]] || fail "no unit $word is installed"
        fi
    done
}

# Reads lines, and checks the first command of each.
commands_check() {
    local line words
    while read -r line; do
        read -ra words <<<"${line%%[#|&;]*}"
        ((${#words[@]} == 0)) || command_check "${words[@]}"
    done
}
