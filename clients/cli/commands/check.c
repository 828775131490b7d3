#include "base/listing.h"
#include "base/parts.h"
#include "common/terminal/value.h"
#include "inspection/headroom.h"
#include "inspection/inventory.h"

#include <math.h>
#include <stdio.h>

enum {
    DSPS = TRIAL_OPTION_COUNT,
    JSON,
};

static void peak_add(cJSON *report, const char *key, const Peak *peak)
{
    if (isinf(peak->db)) {
        cJSON_AddNullToObject(report, key);
        return;
    }
    cJSON *object = cJSON_AddObjectToObject(report, key);
    cJSON_AddNumberToObject(object, "db", round(peak->db * 1e3) / 1e3 + 0);
    cJSON_AddNumberToObject(object, "hz", peak->hz > 0 ? round(peak->hz * 100) / 100 : NAN);
    cJSON_AddNumberToObject(object, "channel", peak->channel);
    cJSON_AddBoolToObject(object, "opposed", peak->opposed != 0);
}

static void headroom_add(cJSON *report, const Headroom *headroom)
{
    bool clips = peak_clips(&headroom->level);
    peak_add(report, "gain", &headroom->gain);
    peak_add(report, "peak", &headroom->level);
    cJSON_AddBoolToObject(report, "clips", clips);
    cJSON_AddNumberToObject(report, "cure_db", clips ? headroom_cure_db(headroom) : 0);
}

/* As in "at 1.25 kHz on channel 0". */
static Phrase peak_place(const Peak *peak)
{
    Phrase place;
    char frequency[32] = "";
    if (peak->hz >= 999.5)
        snprintf(frequency, sizeof frequency, "at %.3g kHz ", peak->hz / 1e3);
    else if (peak->hz > 0)
        snprintf(frequency, sizeof frequency, "at %.0f Hz ", peak->hz);
    snprintf(place.text, sizeof place.text, "%son channel %u%s", frequency, peak->channel,
             peak->opposed ? ", with inputs in opposite phase" : "");
    return place;
}

static void headroom_warn(const Headroom *headroom, const char *name)
{
    if (peak_clips(&headroom->own))
        report_warning("%s clips: with no input it reaches %+.2f dBFS %s; end it with a gain of "
                       "%.1f dB, or a limiter",
                       name, headroom->own.db, peak_place(&headroom->own).text,
                       headroom_cure_db(headroom));
    else if (peak_clips(&headroom->level))
        report_warning("%s can clip: a full-scale sine reaches %+.2f dBFS %s; start it with a gain "
                       "of %.1f dB, or end it with a limiter",
                       name, headroom->level.db, peak_place(&headroom->level).text,
                       headroom_cure_db(headroom));
}

static void modules_print(const cJSON *modules)
{
    const cJSON *module = NULL;
    size_t order = 0;
    Table table = TABLE("ORDER", "MODULE", "USE", "IN", "OUT", "LATENCY", "COST");
    cJSON_ArrayForEach (module, modules) {
        table_add(&table, "%zu", ++order);
        table_add(&table, "%s", json_string(module, "id"));
        table_add(&table, "%s", json_string(module, "use"));
        table_add(&table, "%.0f", json_number(module, "inputs", 0));
        table_add(&table, "%.0f", json_number(module, "outputs", 0));
        table_add(&table, "%.0f", json_number(module, "latency", 0));
        table_add(&table, "%.1f us", json_number(module, "cost_ns", 0) / 1e3);
    }
    table_finish(&table, 0);
    putchar('\n');
}

static void duration_add(Table *table, const char *title, const cJSON *report, const char *key)
{
    double samples = json_number(report, key, 0);
    table_add_row(table, title, "%.0f samples, %.2f ms", samples,
                  samples * 1e3 / json_number(report, "rate", 0));
}

static void peak_add_row(Table *table, const char *title, const Peak *peak, const char *unit)
{
    if (!isinf(peak->db))
        table_add_row(table, title, "%+.2f %s %s", round(peak->db * 100) / 100 + 0, unit,
                      peak_place(peak).text);
}

static void cost_add(Table *table, const cJSON *object)
{
    double cost_us = json_number(object, "cost_ns", 0) / 1e3;
    double capacity_us = json_number(object, "capacity_ns", 0) / 1e3;
    table_add(table, "%.1f of %.1f us a frame, %.1f%%", cost_us, capacity_us,
              100 * cost_us / capacity_us);
}

static int dsps_count(const cJSON *report)
{
    return cJSON_GetArraySize(json_get(report, "dsps"));
}

static void mapping_print(const cJSON *report)
{
    const cJSON *dsp = NULL;
    Table table = {.columns = 2};
    putchar('\n');
    parts_print(report, 0);
    putchar('\n');
    cJSON_ArrayForEach (dsp, json_get(report, "dsps")) {
        table_add(&table, "dsp %.0f", json_number(dsp, "index", 0));
        cost_add(&table, dsp);
    }
    duration_add(&table, "added latency", report, "split_latency");
    table_finish(&table, 0);
}

static void report_print(const cJSON *report, const Headroom *headroom)
{
    modules_print(json_get(report, "modules"));
    Table table = {.columns = 2};
    table_add_row(&table, "task", "%s, at %s", json_string(report, "name"),
                  json_string(report, "at"));
    table_add_row(&table, "gear", "%.0f Hz, %.0f samples a frame, %.0f channels in and %.0f out",
                  json_number(report, "rate", 0), json_number(report, "frame", 0),
                  json_number(report, "channels", 0), json_number(report, "outputs", 0));
    duration_add(&table, "latency", report, "latency");
    duration_add(&table, "tail", report, "tail");
    table_add_row(&table, "buffers", "%.0f", json_number(report, "buffers", 0));
    table_add_row(&table, "cache", "%.1f of %.0f KiB", json_number(report, "cache_used", 0) / 1024,
                  json_number(report, "cache", 0) / 1024);
    table_add_row(&table, "memory", "%.1f KiB", json_number(report, "memory", 0) / 1024);
    table_add(&table, "cost");
    cost_add(&table, report);
    peak_add_row(&table, "gain", &headroom->gain, "dB");
    peak_add_row(&table, "peak", &headroom->level, "dBFS");
    table_finish(&table, 0);
    if (dsps_count(report) > 1 && json_true(report, "fits"))
        mapping_print(report);
}

static Status task_listen(const Trial *trial, Headroom *headroom)
{
    Analyser analyser;
    Status status = analyser_open(&analyser, trial);
    /* The modules' warnings have been given once. */
    if (!status)
        status = report_call(DSPDispatchMessages(trial->device, 0, NULL, NULL));
    if (!status && analyser.outputs)
        status = headroom_measure(headroom, &analyser);
    analyser_close(&analyser);
    return status;
}

static Status task_refuse(const cJSON *report)
{
    const char *name = json_string(report, "name");
    double cost_us = json_number(report, "cost_ns", 0) / 1e3;
    double capacity_us = json_number(report, "capacity_ns", 0) / 1e3;
    if (dsps_count(report) > 1)
        return report_error(STATUS_REFUSED,
                            "%s can never be admitted on %d DSPs: it needs %.1f us in each frame, "
                            "and does not divide into shares of %.1f us; make it cheaper, lower "
                            "the rate, or raise --dsps or its \"split\"",
                            name, dsps_count(report), cost_us, capacity_us);
    return report_error(STATUS_REFUSED,
                        "%s can never be admitted: it needs %.1f us in each frame, and an empty "
                        "DSP has %.1f us; make it cheaper, lower the rate, or try --dsps",
                        name, cost_us, capacity_us);
}

static Status task_check(const Trial *trial, uint32_t dsps, cJSON *report, bool json)
{
    Headroom headroom = {no_peak, no_peak, no_peak};
    Status status = inventory_take(trial, dsps, report);
    bool fits = json_true(report, "fits");
    if (!status && fits && !trial_only_listens(trial))
        status = task_listen(trial, &headroom);
    if (status)
        return status;
    headroom_add(report, &headroom);
    if (json)
        listing_print_json(report);
    else
        report_print(report, &headroom);
    /* The verdict comes last, even where both streams go to one pipe. */
    fflush(stdout);
    headroom_warn(&headroom, trial->task.name);
    return fits ? STATUS_DONE : task_refuse(report);
}

static uint32_t dsps_by_default(const Trial *trial)
{
    if (trial->live_dsps)
        return trial->live_dsps;
    return trial->task.split == kdspSplitAsNeeded ? 1 : trial->task.split;
}

static Status check_run(const Arguments *arguments)
{
    Trial trial = {0};
    uint32_t dsps = 0;
    cJSON *report = cJSON_CreateObject();
    Status status = value_count("--dsps", arguments->options[DSPS], 1, kdspMaxDSPs, &dsps);
    if (!status)
        status = trial_open(&trial, arguments);
    if (!status)
        status = task_check(&trial, dsps ? dsps : dsps_by_default(&trial), report,
                            arguments->options[JSON]);
    trial_close(&trial);
    cJSON_Delete(report);
    return status;
}

const Command check_command = {
    .name = "check",
    .operands = "TASK",
    .least = 1,
    .most = 1,
    .summary = "Validate a task, and show its order, memory, latency and cost",
    .details = "It needs no daemon. It plays test signals through the task, and warns if it can\n"
               "clip. The exit status is 3 if even empty DSPs would refuse it.",
    .options =
        {
            TRIAL_OPTIONS,
            [DSPS] = {"--dsps", "N", "To map it on; the daemon's, or the file's split, or 1"},
            [JSON] = {"--json", NULL, "Print JSON"},
        },
    .run = check_run,
};
