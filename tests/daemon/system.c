/* System mode. The scratch folder holds a copy of rtmd in the layout of a build, so its modules/,
 * ladspa/ and lv2/ are the system's folders. */
#include "refusal.h"

#include <grp.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define SYSTEM_RTMD "daemon/rtmd", "--system", "--config", "rtmd.json"
#define SWH_AMP "http://plugin.org.uk/swh-plugins/amp"

enum {
    DAEMON_USER = 61001,
    CLIENT_USER = 61002,
    GROUP = 61003,
    OTHER_GROUP = 61004,
};

static Process rtmd;

static void shell(const char *line)
{
    expect_quiet(ARGV("bash", "-ec", line, BUILD_DIR));
}

static int system_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    char config[256];
    snprintf(config, sizeof config,
             "{\"output\": \"null\", \"clock\": \"stepped\", \"rate\": 32000, \"group\": %u,"
             "\"state-dir\": \"state\", \"files\": \"files\"}",
             (unsigned)getegid());
    umask(022);
    scratch_write("rtmd.json", config);
    shell("mkdir daemon dspos modules files; cp \"$0\"/daemon/rtmd daemon;"
          "cp \"$0\"/dspos/rtm-dsp dspos; cp \"$0\"/modules/{gain,fir}.so modules");
    return unsetenv("RTM_SOCKET");
}

static int system_teardown(void **state)
{
    process_free(&rtmd);
    return harness_teardown(state);
}

#define system_test(TEST) cmocka_unit_test_setup_teardown(TEST, system_setup, system_teardown)

static void system_start(const char *const argv[])
{
    process_start(&rtmd, argv);
    process_await(&rtmd, "listening on");
}

static void clients_fall_back_to_it_unless_they_have_or_name_another(void **state)
{
    (void)state;
    rtm_fails(1, scratch_path("rtm/socket"), "status");
    system_start(ARGV(SYSTEM_RTMD));
    assert_json_number(rtm_json("status", "--json"), "rate", 32000);
    rtm_fails(1, "no rtmd is listening", "status", "--socket", "none");
    expect_error(1, "no rtmd is listening", SHELL_ARGV("RTM_SOCKET=none \"$0\" status"));

    Process own;
    process_start(&own, ARGV(RTMD_PROGRAM, "--output", "null"));
    process_await(&own, "listening on");
    assert_json_number(rtm_json("status", "--json"), "rate", 48000);
    daemon_stop(&own);
    daemon_stop(&rtmd);
}

/* Signs in and out as CLIENT_USER with these groups. */
static DSPError visit(gid_t primary, gid_t supplementary)
{
    DSPDevice *device = NULL;
    assert_int_equal(setgroups(1, &supplementary), 0);
    assert_int_equal(setegid(primary), 0);
    assert_int_equal(seteuid(CLIENT_USER), 0);
    DSPError error = DSPOpenCPUDevice(NULL, &device);
    DSPCloseCPUDevice(device);
    assert_int_equal(seteuid(0), 0);
    assert_int_equal(setegid(0), 0);
    return error;
}

static void the_group_is_let_in_and_others_are_told_why_not(void **state)
{
    (void)state;
    struct stat status;
    if (geteuid() != 0)
        skip();
    assert_int_equal(chown(".", DAEMON_USER, DAEMON_USER) | chmod(".", 0755), 0);
    rtmd_fails(1, "run rtmd as a member of it",
               ARGV("setpriv", "--reuid=61001", "--regid=61001", "--clear-groups", SYSTEM_RTMD));
    system_start(ARGV("setpriv", "--reuid=61001", "--regid=61001", "--groups=61003",
                      "--pdeathsig=keep", SYSTEM_RTMD, "--group", "61003"));
    assert_int_equal(stat("system/socket", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0660);
    assert_int_equal(status.st_gid, GROUP);

    rtm_ok("install", "half.json");
    assert_call(visit(GROUP, OTHER_GROUP));
    assert_call(visit(OTHER_GROUP, GROUP));
    assert_int_equal(visit(OTHER_GROUP, OTHER_GROUP), kdspNoDaemon);
    assert_contains(DSPGetLastError(), "serves the group 61003 only");
    /* rtmd does not rely on the socket's mode, which a unit may have set. */
    assert_int_equal(chmod("system/socket", 0666), 0);
    assert_int_equal(visit(OTHER_GROUP, OTHER_GROUP), kdspNotOwner);
    assert_contains(DSPGetLastError(), "serves the group 61003 only");
    /* Another user's daemon is trusted on the system's socket alone. */
    expect_error(1, "is served by user 61001",
                 SHELL_ARGV("RTM_SYSTEM_SOCKET=none \"$0\" status --socket system/socket"));
    daemon_stop(&rtmd);
}

static void an_unknown_group_is_refused(void **state)
{
    (void)state;
    rtmd_fails(2, "there is no group \"no such\"", ARGV(SYSTEM_RTMD, "--group", "no such"));
}

/* A task of one module is installed, or with `error` refused in those words. */
static void assert_install(const char *use, const char *file, const char *error)
{
    char task[512];
    snprintf(task, sizeof task, "{\"modules\": [{\"use\": \"%s\", \"set\": {%s%s%s}}]}", use,
             file ? "\"file\": \"" : "", file ? file : "", file ? "\"" : "");
    scratch_write("task.json", task);
    if (error) {
        rtm_fails(2, error, "install", "task.json");
        return;
    }
    expect_exit(0, RTM_ARGV("install", "task.json"));
    rtm_ok("remove", "task");
}

static void modules_come_only_from_the_install_folder(void **state)
{
    (void)state;
    shell("mkdir -p rtm/modules extra; cp modules/gain.so rtm/modules/users.so;"
          "cp modules/gain.so extra/extra.so; ln -s ../extra/extra.so modules/outward.so;"
          "ln -s gain.so modules/inward.so");
    system_start(ARGV("env", "RTM_MODULE_PATH=extra", SYSTEM_RTMD));
    assert_install("inward", NULL, NULL);
    assert_install("users", NULL, "no module named users");
    assert_install("extra", NULL, "no module named extra");
    assert_install("outward", NULL, "no module named outward");
    assert_install("./extra/extra.so", NULL, "no module by its path");
    assert_install("modules/../extra/extra.so", NULL, "no module by its path");
    assert_int_equal(cJSON_GetArraySize(json_at(rtm_json("modules", "--json"), "modules")), 3);
    daemon_stop(&rtmd);
}

static void plugins_come_only_from_the_systems_folders(void **state)
{
    (void)state;
#ifndef HAVE_PLUGINS
    skip();
#endif
    shell("cp \"$0\"/modules/{ladspa,lv2}.so modules; mkdir ladspa lv2 extra;"
          "cp /usr/lib/ladspa/amp_1181.so ladspa/own.so; cp ladspa/own.so extra/extra.so;"
          "ln -s ../extra/extra.so ladspa/outward.so;"
          "bundle() { cp -r /usr/lib/lv2/amp-swh.lv2 $1/$2; sed -i s/swh:amp/swh:amp$2/ "
          "$1/$2/*.ttl; };"
          "bundle extra extra; bundle extra outward; ln -s ../extra/outward lv2");
    system_start(ARGV("sh", "-c", "LADSPA_PATH=$PWD/extra LV2_PATH=$PWD/extra exec \"$@\"", "sh",
                      SYSTEM_RTMD));
    assert_install("ladspa:amp_1181:amp", NULL, NULL);
    assert_install("ladspa:own:amp", NULL, NULL);
    assert_install("ladspa:own:1181", NULL, NULL);
    assert_install("ladspa:own:http://a/b", NULL, "has no label or id \"http://a/b\"");
    assert_install("ladspa:extra:amp", NULL, "there is no library extra");
    assert_install("ladspa:outward:amp", NULL, "leads out of the system's plugin folders");
    assert_install("ladspa:ladspa/../extra/extra.so:amp", NULL, "no library by its path");
    assert_install("lv2:" SWH_AMP, NULL, NULL);
    assert_install("lv2:" SWH_AMP "extra", NULL, "has that URI");
    assert_install("lv2:" SWH_AMP "outward", NULL, "leads out of the system's plugin folders");
    daemon_stop(&rtmd);
}

static void file_parameters_stay_in_their_folder(void **state)
{
    (void)state;
    static const char *const outside[] = {"files-not/taps.txt", "files/../files-not/taps.txt",
                                          "files/outward.txt", "missing.txt"};
    shell("mkdir files-not; echo 0.5 | tee files/taps.txt >files-not/taps.txt;"
          "ln -s ../files-not/taps.txt files/outward.txt");
    system_start(ARGV(SYSTEM_RTMD));
    for (size_t i = 0; i < sizeof outside / sizeof *outside; i++)
        assert_install("fir", outside[i], "reads only files in");
    assert_install("fir", "files/taps.txt", NULL);
    rtm_ok("install", "task.json");
    rtm_fails(2, "reads only files in", "set", "task", "fir.file=files-not/taps.txt");
    daemon_stop(&rtmd);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        system_test(clients_fall_back_to_it_unless_they_have_or_name_another),
        system_test(the_group_is_let_in_and_others_are_told_why_not),
        system_test(an_unknown_group_is_refused),
        system_test(modules_come_only_from_the_install_folder),
        system_test(plugins_come_only_from_the_systems_folders),
        system_test(file_parameters_stay_in_their_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
