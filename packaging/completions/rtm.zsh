#compdef rtm
# Names come from other programs and from files. compadd quotes them, and nothing here expands one.

local -a typed=("${(@Q)words[2,CURRENT]}") lines expl
if [[ $typed[-1] == --*=* ]]; then
  typed[-1]=("${typed[-1]%%=*}" "${typed[-1]#*=}")
  compset -P 1 '*='
fi
lines=("${(@f)$("${${(Q)words[1]}/#\~\//$HOME/}" --complete "$typed[@]" 2>/dev/null)}")

if [[ $lines[1] == files ]]; then
  _files
else
  shift lines
  local -a assignments=("${(@M)lines:#*=}") others=("${(@)lines:#*=}")
  _wanted parameters expl parameter compadd -S '' -a assignments ||
    _wanted arguments expl argument compadd -a others
fi
