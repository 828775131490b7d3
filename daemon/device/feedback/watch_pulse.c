/* rtm-watch-pulse: follows rtmd's stream through PulseAudio. */
#include "watch.h"

#include <pulse/pulseaudio.h>

typedef enum PlaceKind {
    STREAM,
    SINK,
    SOURCE,
    MODULE, /* a filter or a loopback: what goes into it comes out of its streams */
} PlaceKind;

typedef struct Survey {
    Watch watch;
    pa_mainloop *loop;
    Routes routes;
    bool running;
    bool stale; /* something has changed since it began */
} Survey;

static Place place(PlaceKind kind, uint32_t index)
{
    return (Place)kind << 32 | index;
}

static void forget(pa_operation *operation)
{
    if (operation)
        pa_operation_unref(operation);
}

/* libpulse ends a list by itself after 30 s with no answer, and the survey is then not whole. */
static bool has_ended(Survey *survey, const pa_context *context, int end)
{
    survey->stale |= end < 0 && pa_context_errno(context) == PA_ERR_TIMEOUT;
    return end != 0;
}

static void on_sink(pa_context *context, const pa_sink_info *sink, int end, void *data)
{
    Survey *survey = data;
    if (has_ended(survey, context, end))
        return;
    Place own = place(SINK, sink->index);
    bool is_rtm = watch_pcm_is_rtm(pa_proplist_gets(sink->proplist, PA_PROP_DEVICE_STRING));
    routes_add_sink(&survey->routes, own, sink->name, is_rtm,
                    (sink->flags & PA_SINK_HARDWARE ? 2 : 0) + (sink->state == PA_SINK_RUNNING));
    routes_add(&survey->routes, own, place(SOURCE, sink->monitor_source));
    if (sink->owner_module != PA_INVALID_INDEX)
        routes_add(&survey->routes, own, place(MODULE, sink->owner_module));
}

static void on_player(pa_context *context, const pa_sink_input_info *stream, int end, void *data)
{
    Survey *survey = data;
    if (has_ended(survey, context, end))
        return;
    Place own = place(STREAM, stream->index);
    const char *pid = pa_proplist_gets(stream->proplist, PA_PROP_APPLICATION_PROCESS_ID);
    if (pid && strcmp(pid, survey->watch.rtmd_pid) == 0)
        routes_add_output(&survey->routes, own);
    if (stream->sink != PA_INVALID_INDEX)
        routes_add(&survey->routes, own, place(SINK, stream->sink));
    /* The streams of all clients belong to the protocol's module, which joins none to another. */
    if (stream->client == PA_INVALID_INDEX)
        routes_add(&survey->routes, place(MODULE, stream->owner_module), own);
}

static void survey_begin(Survey *survey, pa_context *context);

static void survey_finish(Survey *survey, pa_context *context)
{
    survey->running = false;
    if (survey->stale) {
        routes_clear(&survey->routes);
        survey_begin(survey, context);
    } else {
        watch_judge(&survey->watch, &survey->routes);
    }
}

static void on_recorder(pa_context *context, const pa_source_output_info *stream, int end,
                        void *data)
{
    Survey *survey = data;
    if (has_ended(survey, context, end))
        survey_finish(survey, context);
    else if (stream->client == PA_INVALID_INDEX)
        routes_add(&survey->routes, place(SOURCE, stream->source),
                   place(MODULE, stream->owner_module));
}

/* The answers come in this order. */
static void survey_begin(Survey *survey, pa_context *context)
{
    survey->stale = survey->running;
    if (survey->running)
        return;
    survey->running = true;
    forget(pa_context_get_sink_info_list(context, on_sink, survey));
    forget(pa_context_get_sink_input_info_list(context, on_player, survey));
    forget(pa_context_get_source_output_info_list(context, on_recorder, survey));
}

static void on_event(pa_context *context, pa_subscription_event_type_t event, uint32_t index,
                     void *data)
{
    (void)event, (void)index;
    survey_begin(data, context);
}

static void on_state(pa_context *context, void *data)
{
    Survey *survey = data;
    pa_context_state_t state = pa_context_get_state(context);
    if (state == PA_CONTEXT_READY) {
        forget(pa_context_subscribe(
            context, PA_SUBSCRIPTION_MASK_SINK_INPUT | PA_SUBSCRIPTION_MASK_SOURCE_OUTPUT, NULL,
            NULL));
        survey_begin(survey, context);
    } else if (!PA_CONTEXT_IS_GOOD(state)) {
        pa_mainloop_quit(survey->loop, 0);
    }
}

int main(int argc, char **argv)
{
    Survey survey = {.watch = {.server = "PulseAudio", .pinned_to = "pulse:"}};
    if (!watch_begin(&survey.watch, argc, argv))
        return 2;
    survey.loop = pa_mainloop_new();
    pa_context *context =
        survey.loop ? pa_context_new(pa_mainloop_get_api(survey.loop), "rtm-watch-pulse") : NULL;
    if (!context)
        return 1;
    pa_context_set_state_callback(context, on_state, &survey);
    pa_context_set_subscribe_callback(context, on_event, &survey);
    if (pa_context_connect(context, NULL, PA_CONTEXT_NOAUTOSPAWN, NULL) >= 0)
        pa_mainloop_run(survey.loop, NULL);
    pa_context_unref(context);
    pa_mainloop_free(survey.loop);
    routes_clear(&survey.routes);
    return 0;
}
