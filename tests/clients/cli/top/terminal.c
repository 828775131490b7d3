/* How `rtm top` treats its terminal, and what it does when rtmd goes. */
#include "tmux.h"

#include <signal.h>
#include <stdio.h>

#define STEPPED ARGV("--clock", "stepped")
#define GAIN "{\"use\": \"gain\"}"

static void top_signal(int signal_number)
{
    char *pid = scratch_read("pid", NULL);
    signal_send((pid_t)strtol(pid, NULL, 10), signal_number);
    free(pid);
}

static const char *modes(void)
{
    return tmux("display", "-p", "alternate #{alternate_on} cursor #{cursor_flag}");
}

static void assert_restored(void)
{
    assert_contains(screen_await("restored"), "earlier output\nexit 0\nrestored\n");
    assert_string_equal(modes(), "alternate 0 cursor 1\n");
}

static void resize(const char *columns, const char *rows)
{
    tmux("resize-window", "-x", columns, "-y", rows);
}

static void it_needs_a_terminal_that_it_can_draw_on(void **state)
{
    (void)state;
    rtm_fails(2, "needs a terminal; `rtm status`", "top");
    top_start("TERM=dumb");
    assert_contains(screen_await("exit 1\nrestored"), "a terminal of type \"dumb\"");
    top_start("TERM=no-such-terminal");
    assert_contains(screen_await("exit 1\nrestored"), "a terminal of type \"no-such-terminal\"");
}

static void every_way_out_restores_the_terminal(void **state)
{
    (void)state;
    live_start(STEPPED);
    for (int way = 0; way < 3; way++) {
        top_start("");
        screen_await("No tasks");
        assert_string_equal(modes(), "alternate 1 cursor 0\n");
        if (way < 2)
            tmux("send-keys", way ? "C-c" : "q");
        else
            top_signal(SIGTERM);
        assert_restored();
    }
}

static void while_suspended_it_is_signed_out(void **state)
{
    (void)state;
    live_start(STEPPED);
    task_install("voice", "play", GAIN);
    top_start("");
    screen_await("silent");
    assert_contains(rtm_ok("status"), "meters");
    tmux("send-keys", "C-z");
    screen_await("restored");
    assert_null(strstr(rtm_ok("status"), "meters"));
    tmux("send-keys", "Enter");
    screen_await("silent");
    assert_contains(rtm_ok("status"), "meters");
}

static void it_waits_for_a_daemon_that_is_gone(void **state)
{
    (void)state;
    top_start("");
    assert_contains(screen_await("/socket"), "waiting for rtmd");
    live_start(STEPPED);
    task_install("first", "play", GAIN);
    line_await("^ first +play");
    live_stop();
    screen_await("rtmd has gone");
    screen_await_no("ESTIMATE");

    live_start(ARGV("--clock", "stepped", "--rate", "44100"));
    screen_await("44100 Hz");
    screen_await("connected to rtmd");
    task_install("second", "play", GAIN);
    screen_await("second was started");
}

static void it_can_be_left_while_the_daemon_is_frozen(void **state)
{
    (void)state;
    Process daemon = {0};
    daemon_start(&daemon, STEPPED);
    top_start("");
    screen_await("No tasks");
    process_pause(&daemon);
    screen_await("rtmd is not answering");
    tmux("send-keys", "q");
    assert_restored();
    kill(daemon.pid, SIGCONT);
    daemon_stop(&daemon);
}

static void a_long_list_scrolls_under_its_titles(void **state)
{
    (void)state;
    DSPDevice *device = live_start(STEPPED);
    for (int i = 0; i < 30; i++) {
        char name[16];
        DSPTask *task = NULL;
        snprintf(name, sizeof name, "task%02d", i);
        assert_call(DSPNewTask(device, name, &task));
        assert_call(DSPLoadModule(task, "gain", NULL, NULL));
        assert_call(StdSndInsertTask(task, kdspPlayPoint));
    }
    top_start("");
    screen_await(" 1-11 of ");
    assert_null(strstr(screen_await("task00"), "task29"));
    tmux("send-keys", "Down", "j");
    screen_await(" 3-13 of ");
    screen_await_no("task00");
    tmux("send-keys", "NPage");
    screen_await(" 14-24 of ");
    tmux("send-keys", "End");
    assert_contains(screen_await("task29"), "ESTIMATE");
    tmux("send-keys", "Home", "Up", "m");
    screen_await("task10");
    screen_await_no("gain");
}

static void it_follows_a_resize_to_any_size(void **state)
{
    (void)state;
    live_start(STEPPED);
    task_install("voice", "play", GAIN);
    top_start("LC_ALL=C LINES=24 COLUMNS=80");
    line_await("^.{66}stepped clock$");
    resize("140", "40");
    line_await("^.{126}stepped clock$");
    line_await("^ voice +play +installed ");
    assert_int_equal(text_count(screen_await("hide modules\n"), "\n"), 40);

    resize("40", "8");
    line_await("^.{26}stepped clock$");
    tmux("send-keys", "NPage");
    line_await("^ voice .* active$");
    resize("7", "2");
    line_await("^ rtm ~$");
    resize("1", "1");
    tmux("send-keys", "j", "m", "m");
    screen_await_no("r");
    resize("80", "24");
    line_await("^.{66}stepped clock$");
    line_await("^ voice +play ");
}

static bool screen_has_colour(void)
{
    const char *screen = tmux("capture-pane", "-p", "-e");
    return strstr(screen, "\033[32m") || strstr(screen, "\033[36m");
}

static void no_color_is_respected(void **state)
{
    (void)state;
    live_start(STEPPED);
    top_start("NO_COLOR=");
    screen_await("hide modules");
    assert_true(screen_has_colour());
    top_start("NO_COLOR=1");
    screen_await("ESTIMATE");
    assert_false(screen_has_colour());
}

static void outside_utf8_all_is_ascii(void **state)
{
    (void)state;
    live_start(STEPPED);
    task_install("é音🎵", "play", GAIN);
    top_start("LC_ALL=C");
    screen_await("`-gain");
    screen_await("hide modules");
    for (const char *byte = screen_await(" \\u00e9\\u97f3\\U000~ play"); *byte; byte++)
        assert_in_range(*byte, '\n', '~');
}

static void wide_and_combining_characters_keep_the_columns(void **state)
{
    (void)state;
    live_start(STEPPED);
    task_install("abcd", "play", GAIN);
    task_install("音楽", "play", GAIN);
    task_install("cafe\u0301", "play", GAIN);
    task_install("音楽音楽音楽音楽音楽音楽", "play", GAIN);
    top_start("");
    screen_await("\n abcd               play ");
    screen_await("\n 音楽               play ");
    screen_await("\n cafe\u0301               play ");
    screen_await("\n 音楽音楽音楽音楽…  play ");
}

static void markup_and_escape_codes_in_a_name_stay_text(void **state)
{
    (void)state;
    static const char *const names[][2] = {
        {"<b>%n&amp;#[x]", "<b>%n&amp;#[x]"},
        {"\033[2J\r\n", "\\x1b[2J\\x0d\\x0a"},
        {"\033]2;title\a", "\\x1b]2;title\\x07"},
        {"\xc2\x9b"
         "7m\u2028",
         "\\u009b7m\\u2028"},
    };
    live_start(STEPPED);
    top_start("");
    screen_await("No tasks");
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        char text[64];
        task_install(names[i][0], "play", GAIN);
        snprintf(text, sizeof text, "\n %s ", names[i][1]);
        screen_await(text);
        snprintf(text, sizeof text, " %s was started", names[i][1]);
        screen_await(text);
        assert_contains(rtm_ok("status"), names[i][1]);
        assert_null(strpbrk(rtm_ok("status", "--detail"), "\033\r\a\x9b\xe2"));
    }
    assert_string_not_equal(tmux("display", "-p", "#{pane_title}"), "title\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        tmux_test(it_needs_a_terminal_that_it_can_draw_on),
        tmux_test(every_way_out_restores_the_terminal),
        tmux_test(while_suspended_it_is_signed_out),
        tmux_test(it_waits_for_a_daemon_that_is_gone),
        tmux_test(it_can_be_left_while_the_daemon_is_frozen),
        tmux_test(a_long_list_scrolls_under_its_titles),
        tmux_test(it_follows_a_resize_to_any_size),
        tmux_test(no_color_is_respected),
        tmux_test(outside_utf8_all_is_ascii),
        tmux_test(wide_and_combining_characters_keep_the_columns),
        tmux_test(markup_and_escape_codes_in_a_name_stay_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
