#include "common/sections.h"
#include "response_load.h"
#include "segments.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_SECONDS = 10,
    MAX_TAPS = MAX_SECONDS * 384000,
};

typedef struct Settings {
    ResponseSettings response;
    double max_seconds;
} Settings;

static ResponseLimit limit_of(const DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    bool can_grow = settings->max_seconds < MAX_SECONDS;
    return (ResponseLimit){(size_t)ceil(settings->max_seconds * setup->rate),
                           can_grow ? "raise max_seconds" : "shorten it to 10 seconds"};
}

static bool set_up(DSPSetup *setup)
{
    setup->separable = response_keeps_channels_apart(setup);
    return convolver_set_up(setup, limit_of(setup).taps + RESPONSE_MAX_RINGING);
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    Response response;
    if (!response_load(setup, &settings->response, limit_of(setup), &response))
        return false;
    bool designed = convolver_design(setup, &response, settings->response.db);
    free(response.taps);
    return designed;
}

static const DSPParameterDescriptor parameters[] = {
    RESPONSE_PARAMETERS(MAX_TAPS),
    DSP_NUMBER(Settings, max_seconds, "s", 0.01, MAX_SECONDS, MAX_SECONDS,
               "The longest response that it can be given; less saves memory",
               .flags = kdspFixedParameter),
    DSP_END,
};

DSP_MODULE(.name = "convolver",
           .summary = "Convolves with a response of up to 10 seconds, with no added latency",
           .details =
               "It takes the same taps and files as fir, and spreads its work evenly over the "
               "frames. Only a response that has to be resampled adds latency. It remembers "
               "max_seconds of input, at 8 bytes a sample, so a new response applies to past input "
               "too. That response fades in over 20 ms once it is ready: after up to 2,048 "
               "samples, or 16,384 if it has more taps than that. A change of gain alone starts at "
               "once.",
           .sections = effect_sections, .parameters = parameters, .settings_size = sizeof(Settings),
           .setup = set_up, .design = design, .run = convolver_run, .teardown = convolver_teardown);
