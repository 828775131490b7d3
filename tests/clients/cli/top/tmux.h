/* `rtm top` in a tmux of the test's own. Every wait fails the test after a minute. */
#pragma once

#include "support/harness.h"

int tmux_setup(void **state);
int tmux_teardown(void **state);
#define tmux_test(TEST) cmocka_unit_test_setup_teardown(TEST, tmux_setup, tmux_teardown)

/* Runs a command of tmux, and gives what it prints. */
#define tmux(...) tmux_run(ARGV(__VA_ARGS__))
const char *tmux_run(const char *const words[]);

/* Starts it in a new window of 80x24, which becomes the one that is looked at. The locale is UTF-8,
 * unless `variables` such as "LC_ALL=C" say otherwise. Its pid is in the file "pid". When it ends,
 * the window says "exit STATUS", and then "restored" if the terminal's modes are as before.
 * After Ctrl-Z, Enter brings it back. */
void top_start(const char *variables);

/* Each waits until the screen is so, and gives it. It lasts until the next call of any here. */
const char *screen_await(const char *text);
const char *screen_await_no(const char *text);

/* The same for a line that matches an extended regular expression, byte by byte. It gives the line.
 */
const char *line_await(const char *pattern);

size_t text_count(const char *text, const char *part);

/* Refuses the pid 0, which would be the whole process group. */
void signal_send(pid_t pid, int signal_number);

/* Installs a task with these modules, which are JSON. */
void task_install(const char *name, const char *point, const char *modules);
