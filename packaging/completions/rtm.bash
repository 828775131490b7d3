# shellcheck shell=bash
# Completes rtm. Names come from other programs and from files, so nothing here expands one, as
# `compgen -W` and `eval` would.

# Splits the line up to the cursor into `words`, unquoted. Leaves any open quote in `quote`, and a
# last backslash in `escape`.
_rtm_split() {
    local line=${COMP_LINE:0:COMP_POINT} i character word='' begun=''
    for ((i = 0; i < ${#line}; i++)); do
        character=${line:i:1}
        if [[ $escape ]]; then
            [[ ! $quote || $character == [\\\"\$\`] ]] || word+=$escape
            word+=$character escape=''
        elif [[ $character == "\\" && $quote != "'" ]]; then
            escape=$character
        elif [[ $character == "$quote" ]]; then
            quote=''
        elif [[ ! $quote && $character == [\"\'] ]]; then
            quote=$character
        elif [[ ! $quote && $character == [[:space:]] ]]; then
            [[ ! $begun ]] || words+=("$word")
            word='' begun=''
            continue
        else
            word+=$character
        fi
        begun=yes
    done
    words+=("$word")
}

# Sets `quoted` to what must be typed for the text, within the open quote.
_rtm_quote() {
    local i character
    quoted=''
    for ((i = 0; i < ${#1}; i++)); do
        character=${1:i:1}
        case $quote:$character in
        "':'" | '":!') quoted+=$quote\\$character$quote ;;
        '":'[\\\"\$\`]) quoted+=\\$character ;;
        ?:? | :[[:alnum:]_.,/=:@%+-] | :[![:ascii:]]) quoted+=$character ;;
        *) quoted+=\\$character ;;
        esac
    done
}

# $2 is the end of the last word as it was typed, which a reply replaces.
_rtm() {
    local words=() quote='' escape='' quoted lines candidate
    _rtm_split
    if [[ ${words[-1]} == --*=* ]]; then
        words=("${words[@]:0:${#words[@]}-1}" "${words[-1]%%=*}" "${words[-1]#*=}")
    fi
    mapfile -t lines < <("${words[0]/#\~\//$HOME/}" --complete "${words[@]:1}" 2>/dev/null)
    COMPREPLY=()
    [[ ${lines[0]-} != files ]] || compopt -o default
    for candidate in "${lines[@]:1}"; do
        [[ $candidate == "${words[-1]}"* ]] || continue
        _rtm_quote "${candidate#"${words[-1]}"}"
        COMPREPLY+=("${2%"$escape"}$quoted")
    done
    [[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace
}

complete -F _rtm rtm
