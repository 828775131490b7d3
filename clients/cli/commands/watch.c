#include "base/session.h"
#include "common/terminal/text.h"

#include <inttypes.h>
#include <unistd.h>

enum {
    JSON,
};

static void message_print(const DSPMessage *message, void *as_json)
{
    if (*(const bool *)as_json) {
        text_print_json(message->json);
        return;
    }
    printf("%10" PRIu64 "  %-14s ", message->frame, DSPMessageKindName(message->kind));
    text_print(stdout, message->text);
    putchar('\n');
}

static Status messages_follow(DSPDevice *device, bool as_json)
{
    int interrupts = -1;
    Status status = interrupts_catch(&interrupts);
    if (status)
        return status;
    report_line("", "watching; press Ctrl-C to stop");
    for (bool interrupted = false; !status && !interrupted && fflush(stdout) == 0;) {
        interrupted = session_wait(device, interrupts);
        status = report_call(DSPDispatchMessages(device, 0, message_print, &as_json));
    }
    close(interrupts);
    return status;
}

static Status watch_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    Status status = report_call(session_open(arguments, &device));
    if (!status)
        status = report_call(DSPWatchMessages(device, true));
    if (!status)
        status = messages_follow(device, arguments->options[JSON]);
    session_close(device);
    return status;
}

const Command watch_command = {
    .name = "watch",
    .operands = "",
    .summary = "Print rtmd's messages as they come",
    .options = {[JSON] = {"--json", NULL, "Print each as a line of JSON"}},
    .run = watch_run,
};
