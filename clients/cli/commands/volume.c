#include "base/session.h"
#include "common/terminal/value.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MONITOR,
    JSON,
};

static const double quietest_db = -120;
static const double default_step_db = 3;

/* What is NAN, or negative for the last two, stays as it is. */
typedef struct Request {
    double db, step_db;
    int mute;
    double monitor;
} Request;

static Status action_read(const char *word, const char *step, Request *request)
{
    bool down = strcmp(word, "down") == 0;
    if (down || strcmp(word, "up") == 0) {
        double db = default_step_db;
        Status status = value_number("the step in dB", step, 0, -quietest_db, &db);
        request->step_db = down ? -db : db;
        return status;
    }
    if (step)
        return report_error(STATUS_BAD_INPUT,
                            "only up and down take a step; see `rtm volume --help`");
    if (strcmp(word, "mute") == 0 || strcmp(word, "unmute") == 0) {
        request->mute = *word == 'm';
        return STATUS_DONE;
    }
    return value_number("the volume is up, down, mute, unmute or a level in dB, which", word,
                        quietest_db, 0, &request->db);
}

static DSPError volume_step(DSPDevice *device, double db)
{
    double attenuation = 0;
    DSPError error = StdSndGetOutputAttenuation(device, &attenuation);
    if (error)
        return error;
    return StdSndSetOutputAttenuation(device, fmin(fmax(attenuation - db, 0), -quietest_db));
}

static DSPError action_apply(DSPDevice *device, const Request *request)
{
    if (!isnan(request->db))
        return StdSndSetOutputAttenuation(device, fabs(request->db));
    if (!isnan(request->step_db))
        return volume_step(device, request->step_db);
    return request->mute < 0 ? kdspNoError : StdSndSetOutputMute(device, request->mute);
}

static DSPError volume_print(DSPDevice *device, bool json)
{
    double attenuation = 0;
    double monitor = 0;
    bool mute = false;
    DSPError error = StdSndGetOutputAttenuation(device, &attenuation);
    if (!error)
        error = StdSndGetOutputMute(device, &mute);
    if (!error)
        error = StdSndGetMonitorGain(device, &monitor);
    if (error)
        return error;
    double db = 0 - attenuation; /* a plain minus would print "-0" */
    if (json)
        printf("{\"db\":%g,\"mute\":%s,\"monitor_gain\":%g}\n", db, mute ? "true" : "false",
               monitor);
    else
        printf("volume %g dB%s, monitor %g\n", db, mute ? " (muted)" : "", monitor);
    return kdspNoError;
}

static Status volume_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    Request request = {.db = NAN, .step_db = NAN, .mute = -1, .monitor = -1};
    Status status = value_number("--monitor", arguments->options[MONITOR], 0, 1, &request.monitor);
    if (!status && arguments->operands[0])
        status = action_read(arguments->operands[0], arguments->operands[1], &request);
    if (!status)
        status = report_call(session_open(arguments, &device));
    if (!status)
        status = report_call(action_apply(device, &request));
    if (!status && request.monitor >= 0)
        status = report_call(StdSndSetMonitorGain(device, request.monitor));
    if (!status)
        status = report_call(volume_print(device, arguments->options[JSON]));
    session_close(device);
    return status;
}

const Command volume_command = {
    .name = "volume",
    .operands = "[DB | ACTION]",
    .most = 2,
    .summary = "Show or change the volume",
    .details = "DB is a level from -120 to 0. ACTION is `up [DB]` or `down [DB]`, which step by\n"
               "3 dB unless told otherwise, or `mute` or `unmute`.",
    .options =
        {
            [MONITOR] = {"--monitor", "GAIN", "How much of the input is heard, from 0 to 1"},
            [JSON] = {"--json", NULL, "Print JSON"},
        },
    .choices = (const char *const[]){"up", "down", "mute", "unmute", NULL},
    .run = volume_run,
};
