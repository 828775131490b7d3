#include "lv2_features.h"

#include <lv2/atom/atom.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/parameters/parameters.h>

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_URIS = 4096
};

/* Plugins map URIs as they start, and some from threads of their own. */
static pthread_mutex_t uris_lock = PTHREAD_MUTEX_INITIALIZER;
static char *uris[MAX_URIS];

static LV2_URID uri_map(LV2_URID_Map_Handle handle, const char *uri)
{
    (void)handle;
    uint32_t index = 0;
    pthread_mutex_lock(&uris_lock);
    while (index < MAX_URIS && uris[index] && strcmp(uris[index], uri) != 0)
        index++;
    if (index < MAX_URIS && !uris[index])
        uris[index] = strdup(uri);
    LV2_URID number = index < MAX_URIS && uris[index] ? index + 1 : 0;
    pthread_mutex_unlock(&uris_lock);
    return number;
}

static const char *uri_unmap(LV2_URID_Unmap_Handle handle, LV2_URID number)
{
    (void)handle;
    return number >= 1 && number <= MAX_URIS ? uris[number - 1] : NULL;
}

__attribute__((destructor)) static void uris_free(void)
{
    for (size_t i = 0; i < MAX_URIS; i++)
        free(uris[i]);
}

bool features_include(const char *uri)
{
    /* The last three ask for nothing but the way that we run every plugin. */
    static const char *const known[] = {
        LV2_URID__map,           LV2_URID__unmap,
        LV2_OPTIONS__options,    LV2_BUF_SIZE__boundedBlockLength,
        LV2_CORE__isLive,        LV2_CORE__inPlaceBroken,
        LV2_CORE__hardRTCapable,
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strcmp(known[i], uri) == 0)
            return true;
    return false;
}

static LV2_Options_Option option(const char *key, const char *type, const void *value)
{
    return (LV2_Options_Option){LV2_OPTIONS_INSTANCE, 0,    uri_map(NULL, key), sizeof(int32_t),
                                uri_map(NULL, type),  value};
}

void features_fill(Features *features, double rate, uint32_t frame)
{
    static LV2_URID_Map map = {NULL, uri_map};
    static LV2_URID_Unmap unmap = {NULL, uri_unmap};
    *features = (Features){
        .list = {&features->items[0], &features->items[1], &features->items[2],
                 &features->items[3]},
        .items = {{LV2_URID__map, &map},
                  {LV2_URID__unmap, &unmap},
                  {LV2_OPTIONS__options, features->options},
                  {LV2_BUF_SIZE__boundedBlockLength, NULL}},
        .options = {option(LV2_PARAMETERS__sampleRate, LV2_ATOM__Float, &features->rate),
                    option(LV2_BUF_SIZE__minBlockLength, LV2_ATOM__Int, &features->least_block),
                    option(LV2_BUF_SIZE__maxBlockLength, LV2_ATOM__Int, &features->most_block),
                    option(LV2_BUF_SIZE__nominalBlockLength, LV2_ATOM__Int, &features->most_block)},
        .rate = (float)rate,
        .least_block = 1,
        .most_block = (int32_t)frame,
    };
}
