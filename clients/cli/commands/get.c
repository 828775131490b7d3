#include "base/listing.h"
#include "base/session.h"
#include "common/tuning/tuner.h"

enum {
    JSON,
};

static Status get_run(const Arguments *arguments)
{
    const char *path = arguments->operands[1];
    DSPDevice *device = NULL;
    Tuner tuner = {0};
    Problem problem;
    cJSON *value = NULL;
    if (query_check(session_open(arguments, &device), &problem) &&
        tuner_open(&tuner, device, arguments->operands[0], &problem))
        value = tuner_read(&tuner, path, &problem);
    Status status = report_unless(value, &problem);
    if (value && arguments->options[JSON])
        listing_print_json(value);
    else if (value)
        listing_print(path ? path : "", value);
    cJSON_Delete(value);
    tuner_close(&tuner);
    session_close(device);
    return status;
}

const Command get_command = {
    .name = "get",
    .operands = "NAME [ID.PARAM]",
    .least = 1,
    .most = 2,
    .summary = "Show a task's parameters",
    .details = "The values come from one instant, and each line is one that `rtm set` takes.",
    .options = {[JSON] = {"--json", NULL, "Print JSON"}},
    .run = get_run,
};
