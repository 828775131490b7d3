/* What rtm says on stderr, and how it exits. */
#pragma once

#include <rtm/rtm.h>
#include <wire/problem.h>

/* A function that returns anything but STATUS_DONE has already said why. */
typedef enum Status {
    STATUS_DONE,
    STATUS_FAILED,
    STATUS_BAD_INPUT, /* or bad usage */
    STATUS_REFUSED,   /* for lack of GPB or memory */
} Status;

/* Each prints one line, escaped as text_print does. */
__attribute__((format(printf, 2, 3))) void report_line(const char *lead, const char *format, ...);
#define report_warning(...) report_line("warning: ", __VA_ARGS__)
#define report_error(STATUS, ...) (report_line("", __VA_ARGS__), (STATUS))

/* Prints the last error of librtm unless `error` is kdspNoError, and gives its status. */
Status report_call(DSPError error);

/* The same for a problem. The second is silent after a call that `succeeded`. */
Status report_problem(const Problem *problem);
Status report_unless(bool succeeded, const Problem *problem);

/* Shows how far a long job has come, on a line that appears only on a terminal. Both are seconds of
 * sound; `total` is 0 if it is not known. Calls may be frequent. */
void progress_show(double done, double total);
void progress_erase(void);
