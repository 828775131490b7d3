#include "base/session.h"
#include "common/terminal/value.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum {
    JSON,
};

typedef struct Gear {
    const char *name;
    uint32_t rate, frame; /* 0: as it is now */
} Gear;

static const Gear gears[] = {
    {"standard", 24000, 240},
    {"hifi", 32000, 160},
    {"pro", 48000, 240},
    {NULL, 0, 0},
};

static Status gear_read(const char *first, const char *second, Gear *gear)
{
    if (!first || isdigit((unsigned char)*first)) {
        Status status = value_count("the rate", first, kdspMinRate, kdspMaxRate, &gear->rate);
        return status ? status
                      : value_count("the frame", second, kdspMinFrame, kdspMaxFrame, &gear->frame);
    }
    for (const Gear *known = gears; known->name && !second; known++) {
        if (strcmp(known->name, first) == 0) {
            *gear = *known;
            return STATUS_DONE;
        }
    }
    return report_error(STATUS_BAD_INPUT, "a gear is standard, hifi, pro, or RATE [FRAME]");
}

static void gear_print(uint32_t rate, uint32_t frame, bool json)
{
    const Gear *known = gears;
    while (known->name && (known->rate != rate || known->frame != frame))
        known++;
    const char *name = known->name ? known->name : "custom";
    if (json)
        printf("{\"gear\":\"%s\",\"rate\":%u,\"frame\":%u}\n", name, rate, frame);
    else
        printf("%s: %u Hz, %u samples a frame (%.3g ms)\n", name, rate, frame, 1e3 * frame / rate);
}

static DSPError gear_change(DSPDevice *device, Gear wanted, bool json)
{
    Gear now = {0};
    DSPError error = StdSndGetSampleAndFrameRate(device, &now.rate, &now.frame);
    if (!error && wanted.rate) {
        now.rate = wanted.rate;
        now.frame = wanted.frame ? wanted.frame : now.frame;
        error = StdSndSetSampleAndFrameRate(device, now.rate, now.frame);
    }
    if (!error)
        gear_print(now.rate, now.frame, json);
    return error;
}

static Status gear_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    Gear wanted = {0};
    Status status = gear_read(arguments->operands[0], arguments->operands[1], &wanted);
    if (!status)
        status = report_call(session_open(arguments, &device));
    /* An installed task has no owner to warn, so its modules' warnings reach only watchers. */
    if (!status)
        status = report_call(DSPWatchMessages(device, true));
    if (!status)
        status = report_call(gear_change(device, wanted, arguments->options[JSON]));
    session_close(device);
    return status;
}

const Command gear_command = {
    .name = "gear",
    .operands = "[GEAR | RATE [FRAME]]",
    .most = 2,
    .summary = "Show or change the sample rate and the frame",
    .details = "The gears are standard (24000 Hz, 240 samples a frame), hifi (32000, 160) and\n"
               "pro (48000, 240). A RATE alone keeps the frame's length in samples.",
    .options = {[JSON] = {"--json", NULL, "Print JSON"}},
    .choices = (const char *const[]){"standard", "hifi", "pro", NULL},
    .run = gear_run,
};
