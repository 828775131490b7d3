# shellcheck shell=bash
# usage: bash guide.bash ROOT PAGE [COMPILER...]
# Does what a page says, in the current folder, with the rtm that is installed below ROOT. guide.awk
# has the rules for its blocks. A sanitized build needs the COMPILER that links to it, with flags.
set -euo pipefail

root=$1
page=$2
compiler=("${@:3}")
here=$(dirname "${BASH_SOURCE[0]}")
source=$here/../..
printed=$PWD/printed.txt
block=0
# shellcheck source=tests/docs/commands.bash
source "$here/commands.bash"

# rtmd plays into live.wav, and ALSA knows of no PCM but rtm, so no page can reach a sound card.
devices_replace() {
    mkdir -p "$XDG_CONFIG_HOME/rtm"
    echo "{\"output\": \"file:$PWD/live.wav\"}" >"$XDG_CONFIG_HOME/rtm/rtmd.json"
    export ALSA_CONFIG_PATH=$PWD/alsa.conf
    sed "s|\\.lib \"|&$root|" "$(find "$root" -name 50-rtm.conf -type f)" >"$ALSA_CONFIG_PATH"
}

# What the last one played is kept. One in the background ends with this script, even if that is
# killed.
rtmd() {
    [[ ! -e live.wav ]] || mv live.wav earlier.wav
    ((BASHPID == $$)) || exec setpriv --pdeathsig TERM rtmd "$@"
    command rtmd "$@"
}

daemon_await() {
    until rtm volume &>/dev/null; do
        kill -0 $! || fail "rtmd has ended"
        sleep 0.02
    done
}

output_check() {
    local line
    while IFS= read -r line; do
        grep -qxF -- "$line" "$printed" || fail "this was not printed: $line"
    done
}

if ((${#compiler[@]})); then
    cc() { command "${compiler[@]}" "$@"; }
    # Other programs cannot load a sanitized plugin.
    aplay() { rtm play "${@: -1}"; }
fi

finish() {
    local status=$? daemon
    for daemon in $(jobs -pr); do
        kill "$daemon"
        wait "$daemon" || status=1
    done
    ((status == 0)) || echo "$page:$block: failed. The last commands printed: $(<"$printed")" >&"$log"
    exit "$status"
}

awk -f "$here/guide.awk" "$page" >steps.bash
installation_use
devices_replace
cp -r "$source/examples" .
: >"$printed"
exec {log}>&2
trap finish EXIT
# shellcheck source=/dev/null
source steps.bash
