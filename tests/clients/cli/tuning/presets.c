/* `rtm preset`. */
#include "desk.h"

#include <unistd.h>

#define PRESET(MODULES) "{\"version\": 1, \"modules\": {" MODULES "}}"
#define PRE(SET) "\"pre\": {\"use\": \"gain\", \"set\": {" SET "}}"
#define EQ(SET) "\"eq\": {\"use\": \"eq\", \"set\": {" SET "}}"

static const char *stored_path(void)
{
    return json_at(rtm_json("preset", "list", "--json"), "presets.0.path")->valuestring;
}

static void a_preset_is_saved_listed_applied_and_removed(void **state)
{
    (void)state;
    desk_install();
    assert_string_equal(rtm_ok("preset", "list"), "No presets.\n");
    rtm_ok("set", "desk", "pre.db=-3.3", "eq.bands.1={\"q\": 0.30000000000000004}", "eq.bypass=on");
    char *saved = strdup(rtm_ok("get", "desk"));
    rtm_ok("preset", "save", "desk", "late night");
    assert_string_equal(stored_path(), scratch_path("rtm/presets/desk/late night.json"));
    assert_contains(rtm_ok("preset", "list", "desk"), "desk  late night");
    assert_contains(rtm_ok("preset", "show", "desk", "late night"), "\npre.db=-3.3\n");
    assert_json_text(rtm_json("preset", "show", "desk", "late night", "--json"), "modules.pre.use",
                     "gain");

    rtm_ok("set", "desk", "pre.db=0", "eq.bands=[{}, {}, {}]", "eq.bypass=off");
    rtm_ok("preset", "apply", "desk", "late night");
    assert_string_equal(rtm_ok("get", "desk"), saved);
    free(saved);
    rtm_fails(2, "did you mean \"late night\"?", "preset", "apply", "desk", "late nigth");
    rtm_ok("preset", "remove", "desk", "late night");
    rtm_fails(2, "no preset", "preset", "remove", "desk", "late night");
}

static void one_changed_value_is_one_changed_line(void **state)
{
    (void)state;
    desk_install();
    rtm_ok("preset", "save", "desk", "--file", "a.json");
    rtm_ok("set", "desk", "eq.bands.0.q=0.7999999999999999");
    rtm_ok("preset", "save", "desk", "--file", "b.json");
    assert_string_equal(expect_quiet(SHELL_ARGV("diff a.json b.json | grep '^[<>]' | tr -s ' '")),
                        "< \"q\": 0.7071067811865476,\n> \"q\": 0.7999999999999999,\n");
}

/* The module warns whenever it is given values. */
static void only_values_that_differ_are_set(void **state)
{
    (void)state;
    live_start(ARGV("--clock", "stepped"));
    expect_exit(0, RTM_ARGV("install", "echo.json"));
    rtm_ok("preset", "save", "echo", "same");
    rtm_ok("preset", "apply", "echo", "same");
    expect_quiet(SHELL_ARGV("mkdir sub && \"$0\" preset save echo --file - > p.json"));
    expect_quiet(SHELL_ARGV("sed '/file/s/\"\"/\"a.wav\"/' p.json > sub/p.json"));
    rtm_warns(scratch_path("sub/a.wav"), "preset", "apply", "echo", "--file", "sub/p.json");
}

static void a_bad_preset_is_named_and_changes_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {PRESET(PRE("\"db\": -9")), "another graph: it lacks the task's module \"eq\""},
        {PRESET(PRE("\"db\": -9") "," EQ("") ", \"x\": {\"use\": \"eq\", \"set\": {}}"),
         "another graph: the task has no module \"x\""},
        {PRESET(PRE("\"db\": -9") ", \"eq\": {\"use\": \"fir\", \"set\": {}}"), "uses fir here"},
        {PRESET(PRE("\"db\": -9") "," EQ("\"bands\": [{\"q\": 0}]")), "p.json: eq: bands.0.q: 0"},
        {PRESET(PRE("\"db\": -9") "," EQ("\"band\": []")), "did you mean \"bands\"?"},
        {PRESET(PRE("\"db\": -9, \"db\": 1") "," EQ("")),
         "modules.pre.set.db: this key is repeated"},
        {PRESET(PRE("\n\"db\": -9,5") "," EQ("")),
         "p.json:2:7: modules.pre.set.db: a comma inside a number"},
        {PRESET(PRE("\"db\": 1e999") "," EQ("")), "modules.pre.set.db: this number is too large"},
        {PRESET(PRE("\"db\": NaN") "," EQ("")), "must be finite"},
        {PRESET(PRE("\u201Cdb\u201D: 1") "," EQ("")), "curly quote"},
        {PRESET(PRE("") "," EQ("")) "}", "expected the end of the file"},
        {PRESET("\"pre\": 3"), "pre: a module must be"},
        {"{\"version\": 2, \"banks\": []}", "version 2"},
        {"{\"version\": 1, \"modules\": {\"pre\":", "but found the end of the file"},
        {"", "expected JSON, but found the end of the file"},
        {"[1]", "not a preset"},
        {"{\"modules\": []}", "a task file"},
        {"{\n\"task\": \"caf\xe9\"}", "p.json:2:13: this is not valid UTF-8"},
    };
    desk_install();
    for (size_t i = 0; i < COUNT(cases); i++) {
        scratch_write("p.json", cases[i][0]);
        rtm_fails(2, cases[i][1], "preset", "apply", "desk", "--file", "p.json");
    }
    rtm_fails(2, "larger than the limit", "preset", "apply", "desk", "--file", "/dev/zero");
    assert_string_equal(rtm_ok("get", "desk", "pre.db"), "pre.db=0\n");
}

static void presets_load_as_editors_save_them(void **state)
{
    (void)state;
    static const char *const edits[] = {
        "printf '\\357\\273\\277'; cat p.json",
        "sed 's/$/\\r/' p.json",
        "tr '\\n' '\\r' < p.json",
        "iconv -f UTF-8 -t UTF-16 p.json",
        "iconv -f UTF-8 -t UTF-16BE p.json",
    };
    scratch_write("p.json", "// Quiet, for the caf\u00e9\n{\"version\": 1, \"task\": \"a//b,}\",\n"
                            "\"modules\": {" PRE("\"db\": -9.5, /* \" */\n") "," EQ("") ",},}\n");
    desk_install();
    for (size_t i = 0; i < COUNT(edits); i++) {
        scratch_write("edit", edits[i]);
        expect_quiet(SHELL_ARGV("sh edit > q.json && \"$0\" set desk pre.db=0"));
        rtm_ok("preset", "apply", "desk", "--file", "q.json");
        assert_string_equal(rtm_ok("get", "desk", "pre.db"), "pre.db=-9.5\n");
    }
    assert_json_text(rtm_json("preset", "show", "--file", "q.json", "--json"), "task", "a//b,}");
}

static void what_cannot_be_read_is_not_destroyed_unasked(void **state)
{
    (void)state;
    desk_install();
    rtm_ok("preset", "save", "desk", "a");
    rtm_ok("preset", "save", "desk", "a");
    assert_int_equal(symlink(stored_path(), "link"), 0);
    scratch_write("link", "{\"version\": 2}");
    rtm_fails(2, "--force", "preset", "save", "desk", "a");
    rtm_fails(2, "--force", "preset", "remove", "desk", "a");
    rtm_fails(2, "--force", "preset", "save", "desk", "--file", "desk.json");
    expect_error(1, "cannot write it",
                 SHELL_ARGV("ulimit -f 0; \"$0\" preset save desk a --force"));
    assert_contains(rtm_ok("preset", "list"), "version 2");
    rtm_ok("preset", "save", "desk", "a", "--force");
    rtm_ok("preset", "apply", "desk", "a");
}

static void names_cannot_leave_the_folder(void **state)
{
    (void)state;
    desk_install();
    rtm_fails(2, "--file", "preset", "save", "desk", "../a");
    rtm_fails(2, "--file", "preset", "save", "desk", "a.json");
    rtm_fails(2, "cannot name a preset", "preset", "save", "desk", "..");
    rtm_fails(2, "cannot name a preset", "preset", "save", "desk", "");
    rtm_fails(2, "usage: rtm preset save", "preset", "save", "desk");
    rtm_ok("install", "desk.json", "--name", "../100%");
    rtm_ok("preset", "save", "../100%", "a");
    assert_contains(stored_path(), "/presets/%2E.%2F100%25/a.json");
    assert_json_text(rtm_json("preset", "list", "--json"), "presets.0.task", "../100%");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(a_preset_is_saved_listed_applied_and_removed),
        cli_test(one_changed_value_is_one_changed_line),
        cli_test(only_values_that_differ_are_set),
        cli_test(a_bad_preset_is_named_and_changes_nothing),
        cli_test(presets_load_as_editors_save_them),
        cli_test(what_cannot_be_read_is_not_destroyed_unasked),
        cli_test(names_cannot_leave_the_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
