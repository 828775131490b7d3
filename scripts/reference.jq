# From the output of `rtm modules --json` to Markdown.

def escaped: gsub("(?<mark>[|<*$])"; "\\\(.mark)");
def code: "`\(.)`";
def row: "| " + join(" | ") + " |";

def range_text: "\(.min) to \(.max)" + (if .unit then " \(.unit)" else "" end);

def values_text:
  if .choices then .choices | map(code) | join(", ")
  elif .type == "numbers" then "up to \(.max_items) of \(range_text)"
  elif .min then range_text
  elif .fields then "a list of up to \(.max_items)"
  else .type end;

def parameter_rows($prefix):
  .[]
  | ([($prefix + .name | code),
      values_text,
      (if has("default") then .default | tostring else "" end),
      (.summary | escaped) + (if .fixed then " (fixed once loaded)" else "" end)]
     | row),
    (.name as $name | .fields // [] | parameter_rows("\($prefix)\($name).N."));

def channels_text:
  if .min_channels == .max_channels then "\(.min_channels)"
  else "\(.min_channels) to \(.max_channels)" end;

def facts:
  "Channels: \(channels_text). Sections: "
  + (.sections | map(select(.type != "private") | "\(.name | code) (\(.kind))") | join(", "))
  + ".";

def entry:
  "", "## \(.name)", "",
  ("\(.summary). \(.details)" | rtrimstr(" ") | escaped),
  (select(.is_family | not) | "", facts),
  (select(.parameters != [])
   | "", "| Parameter | Values | Default | Meaning |", "|---|---|---|---|",
     (.parameters | parameter_rows("")));

.modules
| map(.parameters |= map(select(.standard | not)))
| (.[] | select(.error) | error("\(.name): \(.error)")),
  "# Modules", "",
  "This page lists the modules that come with rtm. To use one, give its name as `use` in a",
  "[task file](task-file.md), and its parameters under `set`. A parameter that is *fixed once loaded*",
  "cannot be changed afterwards. In a name such as `bands.N.freq`, N numbers the items of a list from 0.",
  "Modules also have the parameters [`bypass` and `mute`](../how-to/tuning.md#bypass-and-mute). *Mail* is",
  "a message that a program sends to a module with `DSPSendModuleMessage`.", "",
  "`rtm modules NAME` shows the same description in a terminal. For the controls of a plugin, use",
  "`rtm modules ladspa:LIBRARY:LABEL` or `rtm modules lv2:URI`. `scripts/reference` generates this page",
  "from the modules' descriptors.", "",
  (map("[\(.name | code)](#\(.name))") | join(" · ")),
  (.[] | entry)
