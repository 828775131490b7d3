#include "settings.h"

#include <rtm/error.h>
#include <wire/system_mode.h>

#include <stdio.h>
#include <string.h>

typedef struct Decoder {
    const double *cell;
    Arena *arena;
    DesignReply *reply;
} Decoder;

static bool decode_struct(Decoder *decoder, const DSPParameterDescriptor *parameters, char *to);

static bool decode_list(Decoder *decoder, const DSPParameterDescriptor *parameter, DSPList *list)
{
    char *items = arena_allocate(decoder->arena, list->count * parameter->item_size);
    list->items = items;
    for (size_t i = 0; items && i < list->count; i++)
        if (!decode_struct(decoder, parameter->fields, items + i * parameter->item_size))
            return false;
    return items;
}

/* The refusal is the same whether or not the file exists, so that it tells a client nothing. */
static bool confine_file(Decoder *decoder, const char *name, const char **path)
{
    const char *folder = system_mode_files();
    char real[PATH_MAX];
    if (!folder || !**path)
        return true;
    if (folder_holds(folder, *path, real)) {
        char *copy = arena_allocate(decoder->arena, strlen(real) + 1);
        *path = copy ? memcpy(copy, real, strlen(real) + 1) : NULL;
        return copy;
    }
    DesignReply *reply = decoder->reply;
    reply->error = kdspBadParameter;
    snprintf(reply->parameter, sizeof reply->parameter, "%s", name);
    snprintf(reply->text, sizeof reply->text,
             "the system's rtmd reads only files in %.100s, and %.200s is not one; copy it there",
             folder, *path);
    return false;
}

static bool decode_member(Decoder *decoder, const DSPParameterDescriptor *parameter, void *to)
{
    double value = *decoder->cell++;
    switch (parameter->type) {
    case kdspNumberParameter:
        *(double *)to = value;
        return true;
    case kdspIntegerParameter:
    case kdspChoiceParameter:
        *(int32_t *)to = (int32_t)value;
        return true;
    case kdspBooleanParameter:
        *(bool *)to = value != 0;
        return true;
    case kdspTextParameter:
    case kdspFileParameter:
        *(const char **)to = (const char *)decoder->cell;
        decoder->cell += (size_t)value / sizeof(double) + 1;
        return parameter->type == kdspTextParameter || confine_file(decoder, parameter->name, to);
    case kdspNumbersParameter:
        *(DSPList *)to = (DSPList){decoder->cell, (size_t)value};
        decoder->cell += (size_t)value;
        return true;
    default:
        *(DSPList *)to = (DSPList){NULL, (size_t)value};
        return decode_list(decoder, parameter, to);
    }
}

static bool decode_struct(Decoder *decoder, const DSPParameterDescriptor *parameters, char *to)
{
    for (; parameters && parameters->name; parameters++)
        if (!decode_member(decoder, parameters, to + parameters->offset))
            return false;
    return true;
}

void *settings_decode(const DSPModuleDescriptor *descriptor, const void *cells, size_t bytes,
                      Arena *arena, DesignReply *reply)
{
    double *copy = arena_allocate(arena, bytes);
    char *settings = arena_allocate(arena, descriptor->settings_size);
    if (!copy || !settings)
        return NULL;
    memcpy(copy, cells, bytes);
    Decoder decoder = {copy, arena, reply};
    return decode_struct(&decoder, descriptor->parameters, settings) ? settings : NULL;
}
