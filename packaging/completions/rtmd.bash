# shellcheck shell=bash
# Completes rtmd with the options of its help, and otherwise with files.

_rtmd() {
    local option
    COMPREPLY=()
    [[ $2 == -* ]] || return 0
    while read -r option _; do
        [[ $option != --* || $option != "$2"* ]] || COMPREPLY+=("$option")
    done < <("${1/#\~\//$HOME/}" --help 2>/dev/null)
}

complete -o default -F _rtmd rtmd
