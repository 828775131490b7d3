#include "base/session.h"
#include "common/tuning/tuner.h"

static Status set_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    Tuner tuner = {0};
    Problem problem;
    bool valid = query_check(session_open(arguments, &device), &problem) &&
                 tuner_open(&tuner, device, arguments->operands[0], &problem);
    for (const char *const *word = arguments->operands + 1; valid && *word; word++)
        valid = tuner_gather(&tuner, *word, "", &problem);
    Status status = report_unless(valid && tuner_apply(&tuner, &problem), &problem);
    tuner_close(&tuner);
    session_close(device);
    return status;
}

const Command set_command = {
    .name = "set",
    .operands = "NAME ID.PARAM=VALUE...",
    .least = 2,
    .most = SIZE_MAX,
    .summary = "Change a task's parameters while it plays",
    .details =
        "All the values take effect in one frame, or none does.\n\n"
        "  rtm set headphones pre.db=-6dB eq.bands.0.freq=1.2kHz eq.bypass=off\n"
        "  rtm set headphones 'eq.bands.1={\"type\": \"lowshelf\", \"freq\": 80, \"db\": 3}'",
    .run = set_run,
};
