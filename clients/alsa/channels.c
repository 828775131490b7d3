#include "channels.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

/* ALSA has the rear pair before the centre, and `mixer` by itself expects it after. The gains are
 * whole numbers, which print alike in every locale. */
static const struct {
    unsigned from, to;
    int tenths_db;
} fold[] = {{0, 0, -77}, {1, 1, -77}, {2, 0, -107}, {3, 1, -107}, {4, 0, -107}, {4, 1, -107}};

enum {
    FOLD_ROUTES = sizeof fold / sizeof *fold
};

static bool folds(uint32_t inputs, uint32_t outputs)
{
    return inputs == 6 && outputs == 2;
}

void channels_describe(uint32_t inputs, uint32_t outputs, char text[CHANNELS_TEXT_SIZE])
{
    int used = snprintf(text, CHANNELS_TEXT_SIZE, "{\"outputs\": %u, \"routes\": [", outputs);
    for (size_t r = 0; folds(inputs, outputs) && r < FOLD_ROUTES; r++)
        used += snprintf(text + used, CHANNELS_TEXT_SIZE - (size_t)used,
                         "%s{\"from\": %u, \"to\": %u, \"db\": %de-1}", r ? ", " : "", fold[r].from,
                         fold[r].to, fold[r].tenths_db);
    snprintf(text + used, CHANNELS_TEXT_SIZE - (size_t)used, "]}");
}

static void route_add(float *to, uint32_t outputs, const float *from, uint32_t inputs, size_t count,
                      float gain)
{
    for (size_t i = 0; i < count; i++)
        to[i * outputs] += gain * from[i * inputs];
}

void channels_mix(float *to, uint32_t outputs, const float *from, uint32_t inputs, size_t count)
{
    if (inputs == outputs) {
        memcpy(to, from, count * outputs * sizeof *to);
        return;
    }
    memset(to, 0, count * outputs * sizeof *to);
    if (inputs == 1) {
        for (uint32_t c = 0; c < outputs; c++)
            route_add(to + c, outputs, from, inputs, count, 1);
    } else if (folds(inputs, outputs)) {
        for (size_t r = 0; r < FOLD_ROUTES; r++)
            route_add(to + fold[r].to, outputs, from + fold[r].from, inputs, count,
                      (float)pow(10, fold[r].tenths_db / 200.0));
    } else {
        for (uint32_t c = 0; c < inputs; c++) {
            uint32_t sharing = (inputs - c % outputs - 1) / outputs + 1;
            route_add(to + c % outputs, outputs, from + c, inputs, count, 1 / (float)sharing);
        }
    }
}
