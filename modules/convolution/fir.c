#include "common/sections.h"
#include "player.h"
#include "response_load.h"

#include <stdlib.h>

enum {
    MAX_TAPS = 16384
};

static bool set_up(DSPSetup *setup)
{
    const size_t reach = MAX_TAPS + RESPONSE_MAX_RINGING;
    setup->separable = response_keeps_channels_apart(setup);
    setup->instance = DSPAllocate(setup, sizeof(Player));
    return setup->instance && player_init(setup->instance, setup, reach, reach);
}

static bool design(DSPSetup *setup)
{
    const ResponseSettings *settings = setup->settings;
    Response response;
    if (!response_load(setup, settings, (ResponseLimit){MAX_TAPS, "use convolver"}, &response))
        return false;
    const Filter *filter = player_design(setup->instance, setup, &response, settings->db);
    free(response.taps);
    if (filter)
        setup->gpb_ns = player_gpb_ns(setup->instance, filter);
    return filter != NULL;
}

static void run(DSPFrame *frame)
{
    player_begin(frame->instance, frame);
    player_finish(frame->instance, frame);
}

static const DSPParameterDescriptor parameters[] = {
    RESPONSE_PARAMETERS(MAX_TAPS),
    DSP_END,
};

DSP_MODULE(.name = "fir", .summary = "A direct FIR filter of up to 16,384 taps",
           .details =
               "Give taps or a file; with neither, the sound passes unchanged. A text file has one "
               "tap a line or commas between them, and may be an impulse response exported by Room "
               "EQ Wizard. A sound file has one channel for all, one for each, or four for true "
               "stereo: left to left, left to right, right to left, right to right. A response at "
               "another rate is resampled with its gain kept, which adds 64 samples of the lower "
               "rate as latency. A new response applies to past input too, and fades in over 20 "
               "ms. Beyond about 600 taps, convolver costs less.",
           .sections = effect_sections, .parameters = parameters,
           .settings_size = sizeof(ResponseSettings), .setup = set_up, .design = design,
           .run = run);
