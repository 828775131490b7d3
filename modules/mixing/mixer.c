#include "crossfade.h"

#include <signal/fold.h>

#include <math.h>
#include <stdio.h>

enum {
    MAX_ROUTES = kdspMaxChannels * kdspMaxChannels
};

typedef struct Route {
    int32_t from, to;
    double db;
    bool mute, invert;
} Route;

typedef struct Settings {
    int32_t outputs;
    DSPList routes;
    const char *from, *to;
} Settings;

typedef struct Cell {
    uint32_t from;
    float gain;
} Cell;

/* The cells of a matrix that are not zero. Those of output `c` end where those of the next begin.
 */
typedef struct Mix {
    Scene scene;
    uint32_t first[kdspMaxChannels + 1];
    Cell cells[];
} Mix;

/* ---- Running ---- */

/* Unity is copied, since a product would flush denormals. */
static void cell_write(float *restrict out, const float *restrict in, float gain, size_t length)
{
    if (gain == 1)
        memcpy(out, in, length * sizeof *out);
    else
        for (size_t i = 0; i < length; i++)
            out[i] = gain * in[i];
}

static void cell_add(float *restrict out, const float *restrict in, float gain, size_t length)
{
    for (size_t i = 0; i < length; i++)
        out[i] += gain * in[i];
}

static void render(const Scene *scene, const DSPFrame *frame, size_t channel, Span span, float *out)
{
    const Mix *mix = (const Mix *)scene;
    const Cell *first = mix->cells + mix->first[channel];
    const Cell *end = mix->cells + mix->first[channel + 1];

    if (first == end)
        memset(out, 0, span.length * sizeof *out);
    for (const Cell *cell = first; cell < end; cell++) {
        const float *in = channel_from(frame, IN, cell->from, span.start);
        if (cell == first)
            cell_write(out, in, cell->gain, span.length);
        else
            cell_add(out, in, cell->gain, span.length);
    }
}

static void run(DSPFrame *frame)
{
    crossfade_play(frame->instance, frame);
}

/* ---- Designing ---- */

/* A side that has no layout of its own has the usual one, if the other side has any. */
static bool layout_read(DSPSetup *setup, const char *name, const char *text, uint32_t channels,
                        Layout *layout)
{
    LayoutText why;
    *layout = layout_usual(channels);
    return !*text || layout_parse(layout, text, channels, &why) ||
           DSPRefuse(setup, name, "%s", why.text);
}

static bool layout_read_exact(DSPSetup *setup, const char *name, const char *text,
                              uint32_t channels, Layout *layout)
{
    return layout_read(setup, name, text, channels, layout) &&
           (layout->channels == channels ||
            DSPRefuse(setup, name, "that layout has %u channels, and the signal has %u",
                      layout->channels, channels));
}

static bool matrix_fill_default(Fold *matrix, DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Layout from;
    Layout to;
    if (!layout_read_exact(setup, "from", settings->from, matrix->inputs, &from) ||
        !layout_read_exact(setup, "to", settings->to, matrix->outputs, &to))
        return false;
    if (!*settings->from && !*settings->to && !(from.channels == 6 && to.channels == 2))
        from = layout_none(from.channels);
    fold_design(matrix, &from, &to);
    return true;
}

static bool check_channel(DSPSetup *setup, size_t route, const char *end, int32_t channel,
                          size_t channels)
{
    if ((size_t)channel < channels)
        return true;
    char path[48];
    snprintf(path, sizeof path, "routes.%zu.%s", route, end);
    return DSPRefuse(setup, path, "there is no channel %d to route %s: the last is %zu", channel,
                     end, channels - 1);
}

static bool matrix_fill(Fold *matrix, DSPSetup *setup, DSPList routes)
{
    if (routes.count == 0)
        return matrix_fill_default(matrix, setup);
    for (size_t i = 0; i < routes.count; i++) {
        const Route *route = (const Route *)routes.items + i;
        if (!check_channel(setup, i, "from", route->from, matrix->inputs) ||
            !check_channel(setup, i, "to", route->to, matrix->outputs))
            return false;
        if (!route->mute)
            matrix->gain[route->to][route->from] +=
                pow(10, route->db / 20) * (route->invert ? -1 : 1);
    }
    return true;
}

static void mix_gather(Mix *mix, const Fold *matrix)
{
    uint32_t count = 0;
    for (size_t to = 0; to < matrix->outputs; to++) {
        for (uint32_t from = 0; from < matrix->inputs; from++)
            if (matrix->gain[to][from] != 0)
                mix->cells[count++] = (Cell){from, (float)matrix->gain[to][from]};
        mix->first[to + 1] = count;
    }
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Fold matrix = {.inputs = setup->channels, .outputs = setup->sections[OUT].channels};
    if (!matrix_fill(&matrix, setup, settings->routes))
        return false;

    Mix *mix = DSPAllocate(setup, sizeof *mix + sizeof(Cell) * matrix.inputs * matrix.outputs);
    if (!mix)
        return false;
    mix_gather(mix, &matrix);

    const double pass_ns = 10 + 0.2 * setup->scale;
    size_t passes = mix->first[matrix.outputs] + matrix.outputs;
    mix->scene = (Scene){render, pass_ns * (double)passes};
    crossfade_offer(setup->instance, setup, &mix->scene);
    return true;
}

static bool set_up(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Layout to;
    if (!layout_read(setup, "to", settings->to, setup->channels, &to))
        return false;
    setup->sections[OUT].channels =
        settings->outputs > 0 ? (uint32_t)settings->outputs : to.channels;
    setup->instance = DSPAllocate(setup, sizeof(Crossfade));
    return setup->instance != NULL;
}

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_OUTPUT("out"),
    DSP_END,
};

static const DSPParameterDescriptor route_fields[] = {
    DSP_INTEGER(Route, from, NULL, 0, kdspMaxChannels - 1, 0, "Input channel, counted from 0"),
    DSP_INTEGER(Route, to, NULL, 0, kdspMaxChannels - 1, 0, "Output channel, counted from 0"),
    DSP_NUMBER(Route, db, "dB", -144, 60, 0, "Gain"),
    DSP_BOOLEAN(Route, mute, false, "Silences the route"),
    DSP_BOOLEAN(Route, invert, false, "Inverts the polarity"),
    DSP_END,
};

static const DSPParameterDescriptor parameters[] = {
    DSP_INTEGER(Settings, outputs, "channels", 0, kdspMaxChannels, 0,
                "How many channels go out; 0 for as many as `to` has, or as come in",
                .flags = kdspFixedParameter),
    DSP_LIST(Settings, routes, Route, route_fields, MAX_ROUTES,
             "What each output is the sum of; with none, the default mix"),
    DSP_TEXT(Settings, from, kdspLayoutSize - 1,
             "With no routes, the layout of the input, such as 5.1 or FL,FR,RL,RR",
             .flags = kdspFixedParameter),
    DSP_TEXT(Settings, to, kdspLayoutSize - 1, "With no routes, the layout to fold the input to",
             .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "mixer", .summary = "Mixes any input channels into any output channels",
           .details =
               "Each output is the sum of the routes that lead to it, and only routes that sound "
               "take time. With no routes, `from` and `to` fold one channel layout to another; if "
               "only one is given, the other is the usual layout for its channels. With neither, "
               "mono goes to every output, and 5.1 (L, R, C, LFE, Ls, "
               "Rs) folds to stereo without its LFE, at a level that cannot clip. Otherwise the "
               "inputs are dealt to the outputs in turn: an output that gets several takes their "
               "mean, and one that gets none is silent. Gains ramp to new values over 20 ms, and a "
               "change made during a ramp follows when it ends.",
           .sections = sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .frame_ns = 3500, .setup = set_up, .design = design, .run = run);
