/* The JSON Schema agrees with rtm, in the eyes of python3-jsonschema's validator. */
#include "support/harness.h"
#include "support/quotes.h"

#include <glob.h>
#include <stdio.h>

#define SCHEMA (SOURCE_DIR "/docs/task-file.schema.json")

enum {
    MOST_FILES = 48,
};

/* Files for one run of the validator, which is slow to start. */
typedef struct Batch {
    char names[MOST_FILES][16];
    size_t count;
} Batch;

static const char *batch_name(Batch *batch)
{
    assert_true(batch->count < MOST_FILES);
    snprintf(batch->names[batch->count], sizeof *batch->names, "%02zu.json", batch->count);
    return batch->names[batch->count++];
}

static void batch_assert(const Batch *batch, bool valid)
{
    const char *argv[2 * MOST_FILES + 5] = {"jsonschema", "--output", "pretty", SCHEMA};
    for (size_t i = 0; i < batch->count; i++) {
        DSPTaskFile *file = NULL;
        if (DSPReadTaskFile(batch->names[i], &file) != (valid ? kdspNoError : kdspBadTaskFile))
            fail_test("rtm disagrees about %s", scratch_read(batch->names[i], NULL));
        DSPDisposeTaskFile(file);
        argv[4 + 2 * i] = "--instance";
        argv[5 + 2 * i] = batch->names[i];
    }
    const Process *validator = expect_exit(valid ? 0 : 1, argv);
    for (size_t i = 0; i < batch->count; i++) {
        char verdict[64];
        snprintf(verdict, sizeof verdict, "[%s]===(%s)", valid ? "SUCCESS" : "ValidationError",
                 batch->names[i]);
        assert_contains(valid ? validator->out.text : validator->err.text, verdict);
    }
}

/* The validator reads plain JSON, with no comments. */
static void batch_add_example(Batch *batch, const char *path)
{
    char *text = scratch_read(path, NULL);
    cJSON_Minify(text);
    scratch_write(batch_name(batch), text);
    free(text);
}

static void good_files_are_valid(void **state)
{
    (void)state;
    Batch batch = {0};
    glob_t examples;
    assert_int_equal(glob(SOURCE_DIR "/examples/{.,*}/*.json", GLOB_BRACE, NULL, &examples), 0);
    for (size_t i = 0; i < examples.gl_pathc; i++)
        batch_add_example(&batch, examples.gl_pathv[i]);
    globfree(&examples);
    quotes_write(batch_name(&batch), "{'modules': []}");
    quotes_write(batch_name(&batch),
                 "{'$schema': 's.json', 'version': 1, 'name': 'a b', 'at': 'output', 'split': 64,"
                 "'on_fault': 'mute', 'modules': [{'id': 'inner', 'use': 'lv2:urn:a', 'set': {},"
                 "'channels': 64, 'rate': 16000, 'gpb_us': 0.5}], 'layout': {'in': [-1.5, 0], "
                 "'gone': [0, 0]},"
                 "'wires': [['in[63]', 'inner.side[0:64]'], ['inner', 'out']]}");
    batch_assert(&batch, true);
}

#define WITH_KEY(MEMBER) "{'modules': [], " MEMBER "}"
#define WITH_MODULE(MEMBER) "{'modules': [{'use': 'gain', " MEMBER "}]}"
#define WITH_WIRE(ENDS) WITH_KEY("'wires': [[" ENDS "]]")

static void bad_files_are_invalid(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "[]",
        "{}",
        "{'modules': [{}]}",
        "{'modules': [{'use': ''}]}",
        WITH_KEY("'wire': []"),
        WITH_KEY("'version': 2"),
        WITH_KEY("'name': ''"),
        WITH_KEY("'at': 'post'"),
        WITH_KEY("'on_fault': 'stop'"),
        WITH_KEY("'$schema': 1"),
        WITH_KEY("'split': 0"),
        WITH_KEY("'split': 1.5"),
        WITH_KEY("'split': 65"),
        WITH_KEY("'layout': []"),
        WITH_KEY("'layout': {'in': [0]}"),
        WITH_KEY("'layout': {'in': [0, '0']}"),
        WITH_MODULE("'db': 1"),
        WITH_MODULE("'id': 'a.b'"),
        WITH_MODULE("'id': 'out'"),
        WITH_MODULE("'set': []"),
        WITH_MODULE("'channels': 1.5"),
        WITH_MODULE("'channels': 65"),
        WITH_MODULE("'rate': 0"),
        WITH_MODULE("'gpb_us': -1"),
        WITH_WIRE("'in'"),
        WITH_WIRE("'in', 'out', 'out'"),
        WITH_WIRE("'in', 2"),
        WITH_WIRE("'out', 'in'"),
        WITH_WIRE("'in[0', 'out'"),
        WITH_WIRE("'in[-1]', 'out'"),
        WITH_WIRE("'in', 'out[0,1]'"),
        WITH_WIRE("'in', 'out[64]'"),
    };
    Batch batch = {0};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        quotes_write(batch_name(&batch), texts[i]);
    batch_assert(&batch, false);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(good_files_are_valid),
        cli_test(bad_files_are_invalid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
