#compdef rtmd
# The options of its help, and otherwise files.

if [[ $PREFIX != -* ]]; then
  _files
  return
fi

local -a described match mbegin mend
local line MATCH MBEGIN MEND
for line in "${(@f)$("${${(Q)words[1]}/#\~\//$HOME/}" --help 2>/dev/null)}"; do
  [[ $line =~ '^  (--[a-z-]+)( [A-Z]+)? +(.*)' ]] && described+=("$match[1]:$match[3]")
done
_describe option described
