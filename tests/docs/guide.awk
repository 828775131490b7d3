# Turns a page into a script for guide.bash. A comment on the line before a block says what it is:
#
#     <!-- file: NAME -->     It is saved as NAME.
#     <!-- output -->         Each of its lines is a line that the commands before it printed.
#     <!-- not run: WHY -->   Its commands and their options exist.
#
# Every other block must be `sh`, and is run.

function refuse(why) {
    printf "%s:%d: %s\n", FILENAME, FNR, why >"/dev/stderr"
    refused = 1
    exit 1
}

function block_begin() {
    printf "block=%d\n", FNR
    closing = "END_OF_BLOCK"
    if (previous ~ /^<!-- file: [^ ]+ -->$/) {
        split(previous, words, " ")
        print "cat >" words[3] " <<'END_OF_BLOCK'"
    } else if (previous == "<!-- output -->") {
        print "output_check <<'END_OF_BLOCK'"
    } else if (previous ~ /^<!-- not run: .+ -->$/) {
        print "commands_check <<'END_OF_BLOCK'"
    } else if ($0 == "```sh" && previous !~ /^<!--/) {
        print ": >\"$printed\"; {"
        closing = "} &>>\"$printed\""
    } else {
        refuse("this block is neither run nor marked")
    }
}

closing && $0 == "```" {
    print closing
    closing = ""
    next
}

closing {
    print
    # A reader waits for rtmd to say that it listens.
    if (closing ~ /^}/ && /&( +#.*)?$/)
        print "daemon_await"
    next
}

/^```/ { block_begin() }
/^[ \t>]+```|^ *~~~/ || (previous == "" && /^(    |\t)/) { refuse("write this block between ```") }
{ previous = $0 }

END {
    if (closing && !refused)
        refuse("a block is not closed")
}
