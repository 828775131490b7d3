/* Opening a device, and what the library makes of arguments and answers. */
#include "stand_in.h"

#include "support/process.h"
#include "support/scratch.h"
#include "support/test.h"

#include <locale.h>
#include <math.h>
#include <sys/socket.h>

static void expect_error(DSPError error, DSPError expected, const char *text)
{
    assert_int_equal(error, expected);
    assert_contains(DSPGetLastError(), text);
}

static void a_missing_daemon_is_explained(void **state)
{
    (void)state;
    DSPDevice *device = NULL;
    expect_error(DSPOpenCPUDevice(NULL, &device), kdspNoDaemon, scratch_path("socket"));
    assert_contains(DSPGetLastError(), "start one with `rtmd`");

    char path[109] = "";
    memset(path, 'x', sizeof path - 1);
    DSPOpenOptions options = {DSP_SIZED(DSPOpenOptions), .socket = path};
    expect_error(DSPOpenCPUDevice(&options, &device), kdspBadArgument, "107 bytes");

    setenv("RTM_DAEMON", "./absent", 1);
    expect_error(DSPOpenPrivateDevice(NULL, &device), kdspNoDaemon, "cannot run ./absent");
    setenv("RTM_DAEMON", "false", 1);
    expect_error(DSPOpenPrivateDevice(NULL, &device), kdspNoDaemon, "without a greeting");
    unsetenv("RTM_DAEMON");
    assert_null(device);
}

static void expect_welcome_fails(const char *welcome, DSPError expected, const char *text)
{
    StandIn rtmd;
    expect_error(stand_in_open(&rtmd, welcome), expected, text);
    stand_in_close(&rtmd);
}

static void a_bad_welcome_is_explained(void **state)
{
    (void)state;
    expect_welcome_fails("", kdspNoDaemon, "without a greeting");
    expect_welcome_fails("{\"method\":\"greeting\",\"params\":{\"protocol\":7}}\n",
                         kdspProtocolError, "protocol 7");
    expect_welcome_fails("{\"id\":null,\"error\":{\"code\":20,\"message\":\"too many\"}}\n",
                         kdspLimitReached, "too many");
}

static void an_error_brings_its_text_and_parameter(void **state)
{
    StandIn *rtmd = *state;
    stand_in_say(rtmd, "{\"id\":2,\"error\":{\"code\":13,\"message\":\"too loud\","
                       "\"data\":{\"parameter\":\"db\"}}}\n");
    expect_error(DSPStepFrames(rtmd->device, 1), kdspBadParameter, "too loud");
    assert_string_equal(DSPGetLastErrorParameter(), "db");

    shutdown(rtmd->socket, SHUT_RDWR);
    expect_error(DSPStepFrames(rtmd->device, 1), kdspDaemonLost, "was lost");
    assert_string_equal(DSPGetLastErrorParameter(), "");
}

static void bad_arguments_never_reach_the_daemon(void **state)
{
    StandIn *rtmd = *state;
    DSPTask *task = stand_in_task(rtmd, 1);
    DSPModule *module = stand_in_module(rtmd, task, 2);
    expect_error(DSPRemoveTask(NULL), kdspBadArgument, "'task' is NULL");
    expect_error(DSPNewTask(rtmd->device, NULL, &task), kdspBadArgument, "'name' is NULL");
    expect_error(DSPNewTask(rtmd->device, "\xff", &task), kdspBadArgument, "UTF-8");
    expect_error(DSPInsertTask(task, 9, kdspTailInsert, NULL), kdspBadArgument, "'list'");
    expect_error(StdSndSetMonitorGain(rtmd->device, NAN), kdspBadArgument, "not a finite");
    expect_error(DSPSetParameters(module, "{} x"), kdspBadArgument, "not valid JSON");
    expect_error(DSPSetParameters(module, "{\"db\\u0000x\":1}"), kdspBadArgument, "\\u0000");
    expect_error(DSPSetParameters(module, "{\"db\\uwxyz\":1}"), kdspBadArgument, "four");
    expect_error(DSPSetParameters(module, "[]"), kdspBadArgument, "a JSON object");
    expect_error(DSPSetParameters(module, "{\"a\":[0,{\"q\":1e999}]}"), kdspBadParameter, "finite");
    assert_string_equal(DSPGetLastErrorParameter(), "a.1.q");

    stand_in_answer(rtmd, "{}");
    assert_int_equal(DSPSetParameter(module, "db", 0.1 + 0.2), kdspNoError);
    assert_contains(stand_in_hear(rtmd), "{\"db\":0.30000000000000004}");
}

/* Pashto's, for one. False if localedef cannot make it. */
static bool use_a_decimal_point_of_two_bytes(void)
{
    Process compiler;
    scratch_write("letters", "<code_set_name> UTF-8\n<escape_char> /\n<mb_cur_min> 1\n"
                             "<mb_cur_max> 2\nCHARMAP\n<U0000>..<U007F> /x00\n<U066B> /xd9/xab\n"
                             "END CHARMAP\n");
    scratch_write("numbers", "LC_NUMERIC\ndecimal_point \"<U066B>\"\nthousands_sep \"\"\n"
                             "grouping -1\nEND LC_NUMERIC\n");
    process_run(&compiler, ARGV("localedef", "-c", "-i", "./numbers", "-f", "./letters", "./wide"));
    process_free(&compiler);
    setenv("LOCPATH", scratch_path(""), 1);
    bool found = setlocale(LC_NUMERIC, "wide");
    unsetenv("LOCPATH");
    return found;
}

static void numbers_are_read_whatever_the_decimal_point(void **state)
{
    StandIn *rtmd = *state;
    DSPModule *module = stand_in_module(rtmd, stand_in_task(rtmd, 1), 2);
    double db = 0;
    if (!use_a_decimal_point_of_two_bytes())
        skip();
    stand_in_answer(rtmd, "{}");
    DSPError error = DSPSetParameters(module, "{\"db\":-1.5}");
    stand_in_answer(rtmd, "{\"value\":-1.5}");
    error = error ? error : DSPGetParameter(module, "db", &db);
    setlocale(LC_NUMERIC, "C");
    assert_int_equal(error, kdspNoError);
    assert_contains(stand_in_hear(rtmd), "{\"db\":-1.5}");
    assert_true(db == -1.5);
}

static void a_module_path_is_made_absolute(void **state)
{
    StandIn *rtmd = *state;
    DSPTask *task = stand_in_task(rtmd, 1);
    stand_in_answer(rtmd, "{\"module\":2}");
    assert_int_equal(DSPLoadModule(task, "here/echo.so", NULL, NULL), kdspNoError);
    assert_contains(stand_in_hear(rtmd), scratch_path("here/echo.so"));
}

static void structs_may_be_older_or_newer(void **state)
{
    StandIn *rtmd = *state;
    DSPTask *task = stand_in_task(rtmd, 1);
    DSPTaskStatus older = {.size = offsetof(DSPTaskStatus, reason), .reason = kdspStopHang};
    stand_in_answer(rtmd, "{\"state\":\"active\",\"reason\":null}");
    assert_int_equal(DSPGetTaskStatus(task, &older), kdspNoError);
    assert_true(older.active);
    assert_int_equal(older.reason, kdspStopHang);
    expect_error(DSPGetTaskStatus(task, &(DSPTaskStatus){0}), kdspBadArgument, "DSP_SIZED");

    struct {
        DSPModuleOptions known;
        uint64_t more;
    } newer = {{.size = sizeof newer}, 1};
    expect_error(DSPLoadModule(task, "gain", &newer.known, NULL), kdspBadArgument, "not know");
    newer.more = 0;
    stand_in_answer(rtmd, "{\"module\":2}");
    assert_int_equal(DSPLoadModule(task, "gain", &newer.known, NULL), kdspNoError);
}

static void an_object_has_one_handle_among_thousands(void **state)
{
    enum {
        COUNT = 3000
    };
    static DSPTask *tasks[COUNT];
    for (unsigned i = 0; i < COUNT; i++)
        tasks[i] = stand_in_task(*state, 64 * i + 1);
    for (unsigned i = 1; i < COUNT; i++) {
        assert_ptr_equal(stand_in_task(*state, 64 * i + 1), tasks[i]);
        assert_ptr_not_equal(tasks[i], tasks[i - 1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(a_missing_daemon_is_explained),
        scratch_test(a_bad_welcome_is_explained),
        stand_in_test(an_error_brings_its_text_and_parameter),
        stand_in_test(bad_arguments_never_reach_the_daemon),
        stand_in_test(numbers_are_read_whatever_the_decimal_point),
        stand_in_test(a_module_path_is_made_absolute),
        stand_in_test(structs_may_be_older_or_newer),
        stand_in_test(an_object_has_one_handle_among_thousands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
