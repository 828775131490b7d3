# shellcheck shell=bash
# usage: bash spellings.bash ROOT
# In the `sh` blocks of every page, rtm's own commands and their options exist.
set -euo pipefail

root=$1
here=$(dirname "${BASH_SOURCE[0]}")
source=$here/../..
# shellcheck source=tests/docs/commands.bash
source "$here/commands.bash"

installation_use
awk '/^```/ { inside = $0 == "```sh" } inside && /^(rtmd? |scripts\/)/' "$source"/{.,docs/{tutorials,how-to,reference,internals}}/*.md |
    commands_check
