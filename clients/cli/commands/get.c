#include "base/listing.h"
#include "base/session.h"
#include "common/query.h"
#include "common/tuning/tuner.h"

enum {
    JSON,
};

static Status get_run(const Arguments *arguments)
{
    const char *path = arguments->operands[1];
    DSPDevice *device = NULL;
    Tuner tuner = {0};
    Refusal refusal;
    cJSON *value = NULL;
    if (refusal_check_call(&refusal, session_open(arguments, &device)) &&
        tuner_open(&tuner, device, arguments->operands[0], &refusal))
        value = tuner_read(&tuner, path, &refusal);
    Status status = value ? STATUS_DONE : refusal_report(&refusal);
    if (value && arguments->options[JSON])
        query_print(value);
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
