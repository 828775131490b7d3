/* What an LV2 plugin may ask of us. */
#pragma once

#include <lv2/options/options.h>
#include <lv2/urid/urid.h>

#include <stdbool.h>

/* For one instance, which may keep pointers into it. */
typedef struct Features {
    const LV2_Feature *list[5];
    LV2_Feature items[4];
    LV2_Options_Option options[5];
    float rate;
    int32_t least_block, most_block;
} Features;

bool features_include(const char *uri);
void features_fill(Features *features, double rate, uint32_t frame);
