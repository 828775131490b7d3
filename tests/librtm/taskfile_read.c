/* Task files, as far as they are checked with no daemon. */
#include "support/harness.h"

/* Single quotes stand for double ones, and backquotes for single ones. */
static DSPError parse(const char *text, DSPTaskFileInfo *info)
{
    char *json = strdup(text);
    for (char *at = json; at && (at = strpbrk(at, "'`")); at++)
        *at = *at == '`' ? '\'' : '"';
    DSPTaskFile *file = NULL;
    DSPError error = DSPParseTaskFile(json, strlen(text), "t.json", &file);
    if (!error && info)
        assert_call(DSPGetTaskFileInfo(file, info));
    DSPDisposeTaskFile(file);
    free(json);
    return error;
}

static void assert_refused(const char *text, const char *part)
{
    if (parse(text, NULL) != kdspBadTaskFile)
        fail_test("this was not refused: %s", text);
    assert_contains(DSPGetLastError(), part);
}

static void assert_named(const void *bytes, size_t size, const char *path, const char *name)
{
    DSPTaskFile *file = NULL;
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    assert_call(DSPParseTaskFile(bytes, size, path, &file));
    assert_call(DSPGetTaskFileInfo(file, &info));
    assert_string_equal(info.name, name);
    DSPDisposeTaskFile(file);
}

static void info_gives_the_keys_or_their_defaults(void **state)
{
    (void)state;
    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    assert_call(parse("{'modules': []}", &info));
    assert_string_equal(info.name, "t");
    assert_int_equal(info.point, kdspPostprocessPoint);
    assert_int_equal(info.on_fault, kdspBypassOnFault);

    assert_call(parse("{'version': 1, 'name': 'a\\u00e9\\ud83c\\udfa7\\/', 'at': 'input',"
                      "'on_fault': 'mute', 'modules': []}",
                      &info));
    assert_string_equal(info.name, "a\u00e9\U0001F3A7/");
    assert_int_equal(info.point, kdspInputPoint);
    assert_int_equal(info.on_fault, kdspMuteOnFault);

    static const char least[] = "{\"modules\": []}";
    assert_named(least, strlen(least), NULL, "task");
    assert_named(least, strlen(least), "a.b/room.v2.json", "room.v2");
    assert_named(least, strlen(least), "caf\xe9\n.json", "caf__");
}

static void files_load_as_editors_save_them(void **state)
{
    (void)state;
    assert_call(parse("\xEF\xBB\xBF{'modules': []}", NULL));
    assert_call(parse("// one\r\n{ /* two\r\n */ 'modules':\t[{'use': 'a',},],\r\n} // end", NULL));

    DSPTaskFileInfo info = {DSP_SIZED(DSPTaskFileInfo)};
    assert_call(parse("{'name': 'a // b /* c */', 'modules': []}", &info));
    assert_string_equal(info.name, "a // b /* c */");
}

static void utf16_loads_in_either_order_with_or_without_a_mark(void **state)
{
    (void)state;
    static const uint16_t units[] = u"\uFEFF{\"name\": \"\u00e9\U0001F3A7\", \"modules\": []}";
    size_t count = sizeof units / sizeof *units - 1;
    unsigned char bytes[sizeof units];
    for (size_t high = 0; high < 2; high++) {
        for (size_t i = 0; i < count; i++) {
            bytes[2 * i + high] = (unsigned char)(units[i] >> 8);
            bytes[2 * i + 1 - high] = (unsigned char)units[i];
        }
        assert_named(bytes, 2 * count, NULL, "\u00e9\U0001F3A7");
        assert_named(bytes + 2, 2 * count - 2, NULL, "\u00e9\U0001F3A7");
        DSPTaskFile *file = NULL;
        assert_int_equal(DSPParseTaskFile(bytes, 2 * count - 1, NULL, &file), kdspBadTaskFile);
        assert_contains(DSPGetLastError(), "not valid UTF-16");
    }
}

static void bad_syntax_is_named_and_placed(void **state)
{
    (void)state;
    assert_refused("", "t.json:1:1: expected a task");
    assert_refused("{'modules': []} x", "t.json:1:17: expected the end of the file");
    assert_refused("{'modules': [\r\n{'use': 'a'}\r\n{}]}", "t.json:3:1: modules: expected \",\"");
    assert_refused("{\r'name': '\u00e9\u00e9' 'at'", "t.json:2:14: expected");
    assert_refused("{'modules': [", "but found the end of the file");
    assert_refused("{'modules': [,]}", "modules[0]: expected a JSON value");
    assert_refused("{'modules' []}", "modules: expected \":\"");
    assert_refused("{modules: []}", "a key in double quotes, but found \"modules\"");
    assert_refused("{`modules`: []}", "a single quote");
    assert_refused("{\u201Cmodules\u201D: []}", "a curly quote");
    assert_refused("{'modules':\u00A0[]}", "a no-break space");
    assert_refused("{'modules': []} /* x", "a comment that never ends");
    assert_refused("{'name': 'a\n'}", "1:10: name: this string has no closing quote");
    assert_refused("{'name': 'C:\\music'}", "1:13: name: a bad escape");
    assert_refused("{'name': 'a\\u0000b'}", "may not hold a NUL");
    assert_refused("{'name': '\\ud83c'}", "a bad escape");
    assert_refused("{'name': 'caf\xe9'}", "t.json:1:14: this is not valid UTF-8");
    assert_refused("{'at': 'play',\n'at': 'play'}",
                   "2:1: at: this key is repeated; it is also on line 1");
    assert_refused("[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested at most");
}

static void bad_numbers_are_refused(void **state)
{
    (void)state;
    assert_refused("{'modules': [{'set': {'db': 1e999}}]}",
                   "1:29: modules[0].set.db: this number is too large");
    assert_refused("{'version': 1,5}", "a comma inside a number");
    assert_refused("{'version': 01}", "expected a number");
    assert_refused("{'version': 1.}", "expected a number");
    assert_refused("{'version': -Infinity}", "expected a number");
    assert_refused("{'version': NaN}", "found \"NaN\"");
    assert_refused("{'version': 0x1}", "found \"x1\"");
    assert_refused("{'version': +1}", "has no sign");
}

static void bad_keys_and_values_are_named_and_placed(void **state)
{
    (void)state;
    assert_refused("[]", "expected an object");
    assert_refused("{}", "\"modules\" is missing");
    assert_refused("{'modlues': []}", "1:2: modlues: unknown key; did you mean \"modules\"?");
    assert_refused("{'MODULES': []}", "did you mean \"modules\"?");
    assert_refused("{'colour': 1}", "the choices are version, name,");
    assert_refused("{'version': 2, 'later': 1}", "version: this rtm reads only version 1");
    assert_refused("{'at': 'post-process'}", "did you mean \"postprocess\"?");
    assert_refused("{'at': 'none'}", "the choices are input,");
    assert_refused("{'on_fault': true}", "on_fault: expected a string, but found a boolean");
    assert_refused("{'name': ''}", "from 1 to 127 bytes");
    assert_refused("{'modules': {}}", "modules: expected a list");
    assert_refused("{'modules': ['gain']}", "modules[0]: expected an object");
    assert_refused("{'modules': [{}]}", "modules[0]: \"use\" is missing");
    assert_refused("{'modules': [{'use': 'a', 'sets': {}}]}",
                   "modules[0].sets: unknown key; did you mean \"set\"?");
    assert_refused("{'modules': [{'use': 'a', 'set': []}]}", "modules[0].set: expected an object");
    assert_refused("{'modules': [{'use': 'a', 'channels': 1.5}]}", "whole number from 1 to 64");
    assert_refused("{'modules': [{'use': 'a', 'gpb_us': 0}]}", "gpb_us: it must be above 0");
    assert_refused("{'modules': [{'use': 'a', 'id': 'a.b'}]}", "an id may not hold");
    assert_refused("{'modules': [{'use': 'a', 'id': 'out'}]}", "choose another id");
    assert_refused("{'modules': [{'use': 'a', 'id': 'x'}, {'use': 'b', 'id': 'x'}]}",
                   "modules[1].id: another module has the id");
}

#define WIRED(WIRES) "{'modules': [{'use': 'aaa'}, {'use': './bbb.so'}], 'wires': [" WIRES "]}"

static void bad_wires_are_named_and_placed(void **state)
{
    (void)state;
    assert_call(
        parse(WIRED("['aaa', 'out[2:4]'], ['in[0]', 'bbb.x'], ['bbb.y[63]', 'aaa']"), NULL));
    assert_call(parse("{'at': 'output', 'modules': [{'use': 'a'}], 'wires': [['in', 'a']]}", NULL));

    assert_refused(WIRED("['in', 'out'], ['aaa', 'bbb'], ['bbb', 'aaa']"),
                   "modules[0]: \"aaa\" is in a loop that nothing feeds");
    assert_refused(WIRED("['in', 'aaa'], ['aaa', 'bbb']"), "no wire leads to \"out\"");
    assert_refused(WIRED("['in[0,1]', 'aaa']"), "wires[0][0]: channels come last");
    assert_refused(WIRED("['in', 'aaa[0].x']"), "wires[0][1]: channels come last");
    assert_refused(WIRED("['in[2:2]', 'aaa']"), "this range is empty");
    assert_refused(WIRED("['in[4294967296]', 'aaa']"), "numbered from 0 to 63");
    assert_refused(WIRED("['in', 'aab']"), "did you mean \"aaa\"?");
    assert_refused(WIRED("['out', 'aaa']"), "runs backwards");
    assert_refused(WIRED("['in.x', 'aaa']"), "has no sections");
    assert_refused(WIRED("['in']"), "a list of two ends");
    assert_refused(WIRED("['in', 1]"), "wires[0][1]: expected a string");
}

static void files_that_are_no_task_are_refused(void **state)
{
    (void)state;
    DSPTaskFile *file = NULL;
    scratch_write_bytes("binary", "RIFF\0\0\0\0", 8);
    static const char *const cases[][2] = {{"missing.json", "missing.json: cannot read"},
                                           {".", "Is a directory"},
                                           {"binary", "a NUL byte"},
                                           {"/dev/zero", "8 MiB"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(DSPReadTaskFile(cases[i][0], &file), kdspBadTaskFile);
        assert_contains(DSPGetLastError(), cases[i][1]);
    }
    assert_null(file);
}

/* Every cut is one more way for the text to end too soon. */
static void no_part_of_a_file_passes_for_the_whole(void **state)
{
    (void)state;
    static const char text[] =
        "{/*c*/\"name\":\"\\u00e9\\ud83c\\udfa7\u00e9\",\"modules\":[{\"use\":"
        "\"a\",\"set\":{\"x\":[-1.5e+3,true,null]}}]}";
    for (size_t length = 0; length <= strlen(text); length++) {
        DSPTaskFile *file = NULL;
        assert_int_equal(DSPParseTaskFile(text, length, NULL, &file),
                         length < strlen(text) ? kdspBadTaskFile : kdspNoError);
        DSPDisposeTaskFile(file);
    }
}

static void plain_json_has_the_defaults_and_no_comments(void **state)
{
    (void)state;
    static const char text[] = "{\"modules\": [{\"use\": \"./a.so\", \"set\": {\"x\": 0.1}}, // b\n"
                               "], \"wires\": [[\"a\", \"out[1]\"]], \"split\": 2}";
    DSPTaskFile *file = NULL;
    char *json = NULL;
    assert_call(DSPParseTaskFile(text, strlen(text), "/tasks/t.json", &file));
    assert_call(DSPGetTaskFileJSON(file, &json));
    assert_string_equal(
        json, "{\"version\":1,\"name\":\"t\",\"at\":\"postprocess\",\"on_fault\":\"bypass\","
              "\"split\":2,\"modules\":[{\"id\":\"a\",\"use\":\"/tasks/./a.so\","
              "\"set\":{\"x\":0.1}}],\"wires\":[[\"a\",\"out[1]\"]]}");
    free(json);
    DSPDisposeTaskFile(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(info_gives_the_keys_or_their_defaults),
        cli_test(files_load_as_editors_save_them),
        cli_test(utf16_loads_in_either_order_with_or_without_a_mark),
        cli_test(bad_syntax_is_named_and_placed),
        cli_test(bad_numbers_are_refused),
        cli_test(bad_keys_and_values_are_named_and_placed),
        cli_test(bad_wires_are_named_and_placed),
        cli_test(files_that_are_no_task_are_refused),
        cli_test(no_part_of_a_file_passes_for_the_whole),
        cli_test(plain_json_has_the_defaults_and_no_comments),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
