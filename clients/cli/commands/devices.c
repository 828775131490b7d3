#include "base/listing.h"
#include "base/session.h"
#include "base/table.h"

#include <stdio.h>

enum {
    JSON,
};

static void devices_print(const cJSON *answer)
{
    const cJSON *devices = json_get(answer, "devices");
    const cJSON *item = NULL;
    if (cJSON_GetArraySize(devices) == 0) {
        puts("No sound card can be reached. A user needs a seat, or the group audio, to see one.");
        return;
    }
    Table table = TABLE("DEVICE", "FOR", "STATE", "DESCRIPTION");
    cJSON_ArrayForEach (item, devices) {
        table_add(&table, "%s", json_string(item, "device"));
        table_add(&table, "--%s", json_string(item, "direction"));
        if (json_number(item, "holder_pid", 0) > 0)
            table_add(&table, "%s by %s, pid %.0f", json_true(item, "busy") ? "held" : "shared",
                      json_string(item, "holder"), json_number(item, "holder_pid", 0));
        else
            table_add(&table, "%s", json_true(item, "busy") ? "busy" : "free");
        table_add(&table, "%s", json_string(item, "description"));
    }
    table_finish(&table, 0);
}

static Status devices_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    cJSON *answer = NULL;
    DSPError error = session_open_any(arguments, &device);
    if (!error)
        error = query_call(device, "sound.devices", NULL, &answer);
    Status status = listing_show(error, answer, arguments->options[JSON], devices_print);
    session_close(device);
    return status;
}

const Command devices_command = {
    .name = "devices",
    .operands = "",
    .summary = "List the sound cards, by the names that rtmd takes",
    .details = "It asks the running daemon if there is one, and needs none.",
    .options = {[JSON] = {"--json", NULL, "Print JSON"}},
    .run = devices_run,
};
