#include "base/listing.h"
#include "inspection/chart.h"
#include "inspection/document.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    OUTPUT = TRIAL_OPTION_COUNT,
    JSON,
};

typedef struct Plot {
    Trial trial;
    Analyser analyser;
    Take idle, response;
    Curves curves;
    Document document;
} Plot;

static Status output_check(const char *path, bool json)
{
    if (!path && !json)
        return report_error(STATUS_BAD_INPUT, "plot needs -o FILE.svg, or --json");
    if (path && json && strcmp(path, "-") == 0)
        return report_error(STATUS_BAD_INPUT, "-o - and --json cannot share stdout; name a file");
    if (path && *path_extension(path) && strcasecmp(path_extension(path), ".svg") != 0)
        return report_error(STATUS_BAD_INPUT, "%s: a plot is SVG; give it a name that ends in .svg",
                            path);
    return STATUS_DONE;
}

static Status plot_refuse(const Plot *plot, const char *cause, const char *remedy)
{
    return report_error(STATUS_BAD_INPUT, "%s %s, so it has no response to plot; %s",
                        plot->trial.task.name, cause, remedy);
}

static Status plot_measure(Plot *plot)
{
    Analyser *analyser = &plot->analyser;
    Status status = analyser_open(analyser, &plot->trial);
    if (status)
        return status;
    if (trial_only_listens(&plot->trial) || !analyser->outputs)
        return plot_refuse(plot, "only listens", "give it an output, and put it at postprocess");
    status = take_silence(&plot->idle, analyser);
    if (!status)
        status = take_impulse(&plot->response, analyser, &plot->idle, 0);
    if (status)
        return status;
    if (plot->response.peak == 0 && plot->idle.peak > 0)
        return plot_refuse(plot, "only generates sound", "`rtm render` writes what it makes");
    if (plot->response.peak == 0)
        return plot_refuse(plot, "is silent when every input has the same impulse",
                           "look for a mute, or for channels that cancel");
    if (take_is_noisy(&plot->idle))
        report_warning("%s makes sound of its own, such as dither, so the curves may be rough",
                       plot->trial.task.name);
    take_warn_if_cut(&plot->response, analyser);
    curves_trace(&plot->curves, &plot->response, analyser);
    return STATUS_DONE;
}

static void number_append(cJSON *array, double number)
{
    cJSON_AddItemToArray(array, cJSON_CreateNumber(round(number * 1e6) / 1e6 + 0));
}

static cJSON *curve_to_json(const Curve *curve)
{
    cJSON *object = cJSON_CreateObject();
    cJSON *channels = cJSON_AddArrayToObject(object, "channels");
    cJSON *hz = cJSON_AddArrayToObject(object, "hz");
    cJSON *db = cJSON_AddArrayToObject(object, "db");
    cJSON *degrees = cJSON_AddArrayToObject(object, "degrees");
    for (unsigned channel = 0; channel < kdspMaxChannels; channel++)
        if (curve->channels >> channel & 1)
            number_append(channels, channel);
    for (size_t i = 0; i < curve->count; i++) {
        number_append(hz, curve->points[i].hz);
        number_append(db, curve->points[i].db);
        number_append(degrees, curve->points[i].degrees);
    }
    return object;
}

static void plot_print(const Plot *plot)
{
    cJSON *report = cJSON_CreateObject();
    cJSON_AddStringToObject(report, "name", plot->trial.task.name);
    cJSON_AddNumberToObject(report, "rate", plot->analyser.rate);
    cJSON_AddNumberToObject(report, "latency", (double)plot->analyser.latency);
    cJSON_AddBoolToObject(report, "cut", plot->response.cut);
    cJSON *curves = cJSON_AddArrayToObject(report, "curves");
    for (size_t i = 0; i < plot->curves.count; i++)
        cJSON_AddItemToArray(curves, curve_to_json(&plot->curves.items[i]));
    listing_print_json(report);
    cJSON_Delete(report);
}

static Status plot_save(Plot *plot, const char *path)
{
    Status status = document_open(&plot->document, path);
    if (status)
        return status;
    chart_draw(plot->document.stream, &plot->curves, &plot->analyser);
    return document_finish(&plot->document);
}

static Status plot_run(const Arguments *arguments)
{
    const char *path = arguments->options[OUTPUT];
    bool json = arguments->options[JSON];
    Plot plot = {0};
    Status status = output_check(path, json);
    if (!status)
        status = trial_open(&plot.trial, arguments);
    if (!status)
        status = plot_measure(&plot);
    if (!status && path)
        status = plot_save(&plot, path);
    if (!status && json)
        plot_print(&plot);
    document_close(&plot.document);
    curves_free(&plot.curves);
    free(plot.response.samples);
    free(plot.idle.samples);
    analyser_close(&plot.analyser);
    trial_close(&plot.trial);
    return status;
}

const Command plot_command = {
    .name = "plot",
    .operands = "TASK",
    .least = 1,
    .most = 1,
    .summary = "Draw a task's magnitude and phase, as measured",
    .details = "It needs no daemon. A quiet impulse goes into every input at once, and each\n"
               "output gets a curve. The modules' latency is removed from the phase.",
    .options =
        {
            TRIAL_OPTIONS,
            [OUTPUT] = {"-o", "FILE.svg", "Where to draw it; - is stdout"},
            [JSON] = {"--json", NULL, "Print the numbers"},
        },
    .run = plot_run,
};
