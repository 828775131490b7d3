# shellcheck shell=bash
# Sourced by the benchmarks: arithmetic, and tables whose rows are judged against a target.

missed=0

# calculate EXPRESSION [FORMAT]
calculate() {
    awk "BEGIN { printf \"${2:-%.6f}\\n\", ($1) }"
}

holds() {
    awk "BEGIN { exit !($1) }"
}

# ratio A B: how many times A is of B, or a dash where that has no meaning.
ratio() {
    if holds "$1 >= 0 && $2 > 0"; then calculate "$1 / $2" %.2fx; else echo -; fi
}

median() {
    printf '%s\n' "$@" | sort -g | sed -n "$((($# + 1) / 2))p"
}

least() {
    printf '%s\n' "$@" | sort -g | sed -n 1p
}

largest() {
    printf '%s\n' "$@" | sort -g | tail -n 1
}

cells() {
    printf '%-46s' "$1"
    printf ' %9s' "${@:2}"
}

# heading TITLE COLUMN...
heading() {
    printf '\n%s  target\n' "$(cells "$@")"
}

# row LABEL FIGURE...
row() {
    cells "$@"
    echo
}

# judged TARGET CONDITION LABEL FIGURE...
judged() {
    local verdict=met
    holds "$2" || verdict=MISSED missed=1
    printf '%s  %s: %s\n' "$(cells "${@:3}")" "$1" "$verdict"
}

exit_with_verdict() {
    exit "$missed"
}
