# shellcheck shell=bash
# Sourced by the benchmarks: private servers of the engines rtm, jack and pipewire, and their nodes.
# All run stereo at 48 kHz in frames of 240 samples, with no sound card.

# shellcheck source=tests/bench/processes.bash
source "$(dirname "${BASH_SOURCE[0]}")/processes.bash"

programs=$build/tests/bench

# Points every server and client away from the user's own servers, settings and buses.
servers_isolate() {
    workplace_open
    unset "${!PIPEWIRE_@}" "${!JACK_@}"
    export HOME=$work XDG_{RUNTIME_DIR,CONFIG_HOME,CONFIG_DIRS,DATA_HOME,STATE_HOME}="$work"
    export DBUS_{SESSION,SYSTEM}_BUS_ADDRESS=disabled:
    export RTM_SOCKET=$work/rtm RTM_DAEMON=$build/daemon/rtmd RTM_MODULE_PATH=$build/tests/fixtures
    export JACK_DEFAULT_SERVER=rtm-bench-$$ JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1
    export PIPEWIRE_REMOTE=rtm-bench PIPEWIRE_CONFIG_DIR=$work
    cp "$root"/tests/bench/peers/*.conf "$work"
}

# No run is to be admitted by the costs that an earlier one learned.
rtm_start() {
    process_start_quietly "$RTM_DAEMON" --output null --state-dir "$(mktemp -d -p "$work")"
    eventually test -S "$RTM_SOCKET"
}

jack_start() {
    process_start_quietly jackd --name "$JACK_DEFAULT_SERVER" -d dummy --rate 48000 --period 240
    eventually jack_lsp
}

pipewire_start() {
    process_start_quietly pipewire -c server.conf
    eventually pw-link --input
}

# server_start ENGINE: ends the last server and its clients first. Its id is ${started[0]}.
server_start() {
    processes_end
    engine=$1
    "${engine}_start"
}

# node_start NAME [ARGUMENT...]: see node.h. Its id is ${started[-1]}.
node_start() {
    process_start "$programs/$engine-node" "$@"
    reply_expect ready
}

# rtm's inserts are a chain already, in the order that they came.
rtm_link() {
    :
}

jack_link() {
    local to=("$2":input_{FL,FR})
    [[ $2 != device ]] || to=(system:playback_{1,2})
    eventually jack_connect "$1:output_FL" "${to[0]}"
    eventually jack_connect "$1:output_FR" "${to[1]}"
}

pipewire_link() {
    local side port=input
    [[ $2 != device ]] || port=playback
    for side in FL FR; do
        eventually pw-link "$1:output_$side" "$2:${port}_$side"
    done
}

# nodes_chain NAME...: links each to the next and the last to the device, and lets them settle.
nodes_chain() {
    while (($#)); do
        "${engine}_link" "$1" "${2:-device}"
        shift
    done
    sleep 0.5
}
