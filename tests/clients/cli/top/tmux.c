#include "tmux.h"

#include <regex.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum {
    POLL_US = 40000,
    MOST_POLLS = 1500,
    MOST_WORDS = 24,
};

static Process server, client;

/* With -N, no server is ever started but the one that the teardown ends. */
static int tmux_try(const char *const words[])
{
    const char *argv[MOST_WORDS] = {"tmux", "-u", "-N", "-S", "tmux"};
    for (size_t count = 5; *words; count++) {
        assert_true(count + 1 < MOST_WORDS);
        argv[count] = *words++;
    }
    process_free(&client);
    return process_run(&client, argv);
}

const char *tmux_run(const char *const words[])
{
    if (tmux_try(words) != 0)
        fail_test("tmux %s: %s", words[0], client.err.text);
    return client.out.text;
}

int tmux_setup(void **state)
{
    if (harness_setup(state) != 0)
        return -1;
    unsetenv("TMUX");
    unsetenv("NO_COLOR");
    setenv("LC_ALL", "C.UTF-8", 1);
    setenv("RTM_MODULE_PATH", BUILD_DIR "/tests/fixtures", 1);
    scratch_write("tmux.conf", "set -g status off\nset -g default-shell /bin/sh\n");
    scratch_write("top.sh", "set -m\n"
                            "before=$(stty -g)\n"
                            "echo earlier output\n"
                            "sh -c 'echo $$ > pid; exec env $1 \"$0\" top' \"$@\"\n"
                            "echo \"exit $?\"\n"
                            "[ \"$(stty -g)\" = \"$before\" ] && echo restored\n"
                            "read -r _\n"
                            "fg\n");
    process_start(&server, ARGV("tmux", "-u", "-D", "-S", "tmux", "-f", "tmux.conf"));
    for (int i = 0; i < MOST_POLLS; i++, usleep(POLL_US))
        if (tmux_try(ARGV("new-session", "-d", "-x", "80", "-y", "24", "cat")) == 0)
            return 0;
    return -1;
}

int tmux_teardown(void **state)
{
    process_stop(&server, SIGTERM);
    process_free(&server);
    process_free(&client);
    return harness_teardown(state);
}

void top_start(const char *variables)
{
    tmux("new-window", "-c", scratch_path(""), "sh", "top.sh", RTM_PROGRAM, variables);
}

static const char *screen_await_presence(const char *text, bool wanted)
{
    for (int i = 0; i < MOST_POLLS; i++, usleep(POLL_US))
        if ((strstr(tmux("capture-pane", "-p"), text) != NULL) == wanted)
            return client.out.text;
    fail_test("\"%s\" %s the screen:\n%s", text, wanted ? "is not on" : "stays on",
              client.out.text);
}

const char *screen_await(const char *text)
{
    return screen_await_presence(text, true);
}

const char *screen_await_no(const char *text)
{
    return screen_await_presence(text, false);
}

const char *line_await(const char *pattern)
{
    regex_t regex;
    regmatch_t match;
    assert_int_equal(regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE), 0);
    for (int i = 0; i < MOST_POLLS; i++, usleep(POLL_US)) {
        if (regexec(&regex, tmux("capture-pane", "-p"), 1, &match, 0) != 0)
            continue;
        regfree(&regex);
        char *line = client.out.text + match.rm_so;
        while (line > client.out.text && line[-1] != '\n')
            line--;
        return strsep(&line, "\n");
    }
    fail_test("no line matches %s:\n%s", pattern, client.out.text);
}

size_t text_count(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text += strlen(part))
        count++;
    return count;
}

void signal_send(pid_t pid, int signal_number)
{
    assert_true(pid > 0);
    assert_int_equal(kill(pid, signal_number), 0);
}

void task_install(const char *name, const char *point, const char *modules)
{
    char json[1024];
    snprintf(json, sizeof json, "{\"modules\": [%s]}", modules);
    scratch_write("task.json", json);
    rtm_ok("install", "task.json", "--name", name, "--at", point);
}
