/* A FIR whose filter and mute are switched through its mailbox. Mail arrives only between frames,
 * so a switch needs no lock, and no frame sees half of one. */
#include "command.h"

#include <rtm/module.h>

#include <math.h>
#include <string.h>

enum {
    TAPS = 63,
    CENTRE = TAPS / 2,
    FILTERS = COMMAND_HIGH + 1,
    CORNER_HZ = 2000,
};

enum {
    IN,
    OUT,
    STATE,
    HISTORY
};

typedef struct Bank {
    float filters[FILTERS][TAPS];
} Bank;

typedef struct State {
    Command filter;
    bool muted;
    float taps[TAPS]; /* these trail the chosen filter's, because a jump would click */
} State;

static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_IN_PLACE_OUTPUT("out"),
    [STATE] = DSP_STATE("state", State),
    [HISTORY] = {.name = "history", .kind = kdspDataSection, .length = TAPS},
    DSP_END,
};

/* The low-pass is a sinc in a Blackman window, and the high-pass is what it leaves. */
static bool design(DSPSetup *setup)
{
    Bank *bank = setup->design = DSPAllocate(setup, sizeof *bank);
    for (int i = 0; bank && i < TAPS; i++) {
        double t = i - CENTRE;
        double turn = M_PI * t / (CENTRE + 1);
        double cutoff = 2 * CORNER_HZ / setup->rate;
        double low = (t == 0 ? cutoff : sin(M_PI * cutoff * t) / (M_PI * t)) *
                     (0.42 + 0.5 * cos(turn) + 0.08 * cos(2 * turn));
        bank->filters[COMMAND_FLAT][i] = t == 0;
        bank->filters[COMMAND_LOW][i] = (float)low;
        bank->filters[COMMAND_HIGH][i] = (float)((t == 0) - low);
    }
    return bank;
}

static void obey(DSPFrame *frame, State *state)
{
    size_t bytes = 0;
    for (const Command *command = NULL; (command = ReceiveHostMessage(frame, &bytes));) {
        if (bytes != sizeof *command || *command >= COMMAND_COUNT)
            continue;
        if (*command <= COMMAND_HIGH)
            state->filter = *command;
        else
            state->muted = *command == COMMAND_MUTE;
        SendHostMessage(frame, &(Receipt){frame->number}, sizeof(Receipt));
    }
}

static void glide(State *state, const Bank *bank, float share)
{
    for (size_t i = 0; i < TAPS; i++)
        state->taps[i] +=
            share * ((state->muted ? 0 : bank->filters[state->filter][i]) - state->taps[i]);
}

static float filter(const float *taps, float *history, float sample)
{
    float sum = 0;
    memmove(history + 1, history, (TAPS - 1) * sizeof *history);
    history[0] = sample;
    for (size_t i = 0; i < TAPS; i++)
        sum += taps[i] * history[i];
    return sum;
}

static void run(DSPFrame *frame)
{
    const double glide_seconds = 0.003;
    State *state = GetSectionAddress(frame, STATE);
    size_t channels = GetSectionChannels(frame, OUT);
    obey(frame, state);
    if (frame->restart) {
        glide(state, frame->design, 1);
        for (size_t c = 0; c < channels; c++)
            memset(GetChannelAddress(frame, HISTORY, c), 0, TAPS * sizeof(float));
    }
    for (size_t i = 0; i < GetSectionSize(frame, OUT); i++) {
        glide(state, frame->design, (float)(1 / (glide_seconds * frame->rate)));
        for (size_t c = 0; c < channels; c++) {
            const float *in = GetChannelAddress(frame, IN, c);
            float *out = GetChannelAddress(frame, OUT, c);
            out[i] = filter(state->taps, GetChannelAddress(frame, HISTORY, c), in[i]);
        }
    }
}

DSP_MODULE(.name = "switched_fir", .summary = "A FIR that is switched by mail",
           .flags = kdspUseActualGPB, .mailbox = 8, .sections = sections, .latency = CENTRE,
           .frame_ns = 2000, .sample_ns = 150, .design = design, .run = run);
