/* A whole module in one file: a tremolo, which makes the level swell and fade.
 *
 *     cc -shared -fPIC -O2 $(pkg-config --cflags rtm) -o tremolo.so tremolo.c -lm
 *     echo '{"modules": [{"use": "tremolo", "set": {"freq": 6}}]}' > tremolo.json
 *     RTM_MODULE_PATH=$PWD rtm render tremolo.json in.wav out.wav
 */
#include <rtm/module.h>

#include <math.h>

/* rtm checks the user's values against `parameters`, and hands them over in this struct. */
typedef struct Settings {
    double freq, depth;
} Settings;

static const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, freq, "Hz", 0.1, 20, 5, "Swells a second"),
    DSP_NUMBER(Settings, depth, NULL, 0, 1, 0.5, "How far the level dips; 1 is to silence"),
    DSP_END,
};

/* What lasts from one frame to the next. */
typedef struct State {
    double phase; /* in cycles */
    double depth; /* trails the setting, because a jump would click */
} State;

enum {
    IN,
    OUT,
    STATE
};

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    [STATE] = DSP_STATE("state", State),
    DSP_END,
};

static float next_level(State *state, const Settings *settings, double rate)
{
    const double glide_seconds = 0.01;
    double dip = (1 - cos(2 * M_PI * state->phase)) / 2;
    state->depth += (settings->depth - state->depth) / (glide_seconds * rate);
    state->phase += settings->freq / rate;
    if (state->phase >= 1)
        state->phase -= 1;
    return (float)(1 - state->depth * dip);
}

/* Called once a frame on the real-time thread, so it must not allocate, lock or print. */
static void run(DSPFrame *frame)
{
    const Settings *settings = frame->design;
    State *state = GetSectionAddress(frame, STATE);
    if (frame->restart)
        *state = (State){.depth = settings->depth};

    for (size_t i = 0; i < GetSectionSize(frame, OUT); i++) {
        float level = next_level(state, settings, frame->rate);
        for (size_t c = 0; c < GetSectionChannels(frame, OUT); c++) {
            const float *in = GetChannelAddress(frame, IN, c);
            float *out = GetChannelAddress(frame, OUT, c);
            out[i] = in[i] * level;
        }
    }
}

/* The cost is only a first estimate: kdspUseActualGPB says that every frame costs about the same,
 * so rtm can replace it with what it measures. */
DSP_MODULE(.name = "tremolo", .summary = "Makes the level swell and fade",
           .flags = kdspUseActualGPB, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .frame_ns = 200, .sample_ns = 30, .run = run);
