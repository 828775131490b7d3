#include "session.h"
#include "tuning/panel.h"

static Status set_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    Panel panel = {0};
    Refusal refusal;
    bool valid = refusal_check_call(&refusal, session_open(arguments, &device)) &&
                 panel_open(&panel, device, arguments->operands[0], &refusal);
    for (const char *const *word = arguments->operands + 1; valid && *word; word++)
        valid = panel_gather(&panel, *word, "", &refusal);
    Status status = valid && panel_apply(&panel, &refusal) ? STATUS_DONE : refusal_report(&refusal);
    panel_close(&panel);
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
