# shellcheck shell=bash
# Sourced by the benchmarks: builds their programs, and starts, hears and ends processes.
# All that a process prints goes to one pipe of replies; its errors go to a log.

# shellcheck source=scripts/setup.bash
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/setup.bash"

export LC_ALL=C
patience_s=60
started=() # process ids, oldest first

# programs_build NAME...: with the parts of rtm that they run.
programs_build() {
    local name targets=(daemon/rtmd dspos/rtm-dsp modules/{eq,gain,pass}.so tests/fixtures/fault.so)
    project_configure
    for name; do
        targets+=("tests/bench/$name")
        # Its library may have been installed since the folder was configured.
        ninja -C "$build" -t query "tests/bench/$name" &>/dev/null ||
            meson setup --reconfigure "$build" "$root"
    done
    ninja -C "$build" "${targets[@]}"
} >&2

# Makes the folder $work, which goes with all the processes when the script ends.
workplace_open() {
    work=$(mktemp -d)
    trap 'processes_end; rm -rf "$work"' EXIT
    mkfifo "$work/replies"
    exec {replies}<>"$work/replies"
}

give_up() {
    tail -n 20 "$work/log" >&2
    die "$@"
}

# process_start COMMAND...: the shell is not to announce its death, which is often the trial.
process_start() {
    "$@" 1>&"$replies" 2>>"$work/log" &
    started+=($!)
    disown
}

# process_start_quietly COMMAND...: for one whose output is no reply.
process_start_quietly() {
    "$@" &>>"$work/log" &
    started+=($!)
    disown
}

# reply_read VARIABLE...
reply_read() {
    read -r -t "$patience_s" -u "$replies" "$@" || give_up "no reply came in $patience_s seconds"
}

reply_expect() {
    local reply
    reply_read reply
    [[ $reply == "$1" ]] || give_up "the reply was \"$reply\", not \"$1\""
}

# eventually COMMAND...: tries until it succeeds.
eventually() {
    local deadline=$((SECONDS + patience_s))
    until "$@" &>>"$work/log"; do
        ((SECONDS < deadline)) || give_up "this did not succeed: $*"
        sleep 0.02
    done
}

# The id of a process that has ended may have gone to a stranger. In a trap, a bare `return` would
# give the status from before the trap.
process_is_ours() {
    local stat parent
    { read -r stat <"/proc/$1/stat"; } 2>/dev/null || return 1
    read -r _ parent _ <<<"${stat##*) }"
    ((parent == $$))
}

# process_end PID [SIGNAL]
process_end() {
    local signal=${2:-TERM} deadline=$((SECONDS + 10))
    while process_is_ours "$1"; do
        ((SECONDS < deadline)) || signal=KILL
        [[ -z $signal ]] || kill "-$signal" "$1" 2>/dev/null || true
        signal=
        sleep 0.005
    done
}

# Newest first, so that clients leave before their server.
processes_end() {
    while ((${#started[@]})); do
        process_end "${started[-1]}"
        unset 'started[-1]'
    done
}

# process_family PID...: with all their descendants.
process_family() {
    local pid list children
    for pid; do
        echo "$pid"
        for list in "/proc/$pid"/task/*/children; do
            read -ra children <"$list" || true
            process_family "${children[@]}"
        done
    done
}

# processes_usage PID...: the nanoseconds that all their threads ran, and how often they were run.
processes_usage() {
    local pid files=()
    for pid; do
        files+=("/proc/$pid"/task/*/schedstat)
    done
    awk '{ ns += $1; runs += $3 } END { printf "%.0f %.0f\n", ns, runs }' "${files[@]}"
}

# processes_resident_mb PID...: shared pages count once for each, so it errs on the high side.
processes_resident_mb() {
    local pid
    for pid; do
        cat "/proc/$pid/smaps_rollup"
    done | awk '$1 == "Rss:" { kib += $2 } END { printf "%.1f\n", kib * 1024 / 1e6 }'
}
