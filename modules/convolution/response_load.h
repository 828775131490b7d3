/* Loading an impulse response from a module's parameters. All of it is [service]. */
#pragma once

#include "response.h"

typedef struct ResponseSettings {
    DSPList taps;
    const char *file;
    double db;
} ResponseSettings;

/* Describes a ResponseSettings that starts a module's settings. */
/* clang-format off */
#define RESPONSE_PARAMETERS(MAX_TAPS) \
    DSP_NUMBERS(ResponseSettings, taps, NULL, -RESPONSE_MAX_TAP, RESPONSE_MAX_TAP, MAX_TAPS, \
                "The impulse response, for every channel"), \
    DSP_FILE(ResponseSettings, file, "A sound file or a text file that holds the response"), \
    DSP_NUMBER(ResponseSettings, db, "dB", -144, 60, 0, "Gain")
/* clang-format on */

/* Gives the response at the module's rate, or refuses. With neither taps nor a file it is a unit
 * impulse. */
bool response_load(DSPSetup *setup, const ResponseSettings *settings, ResponseLimit limit,
                   Response *response);
