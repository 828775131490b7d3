#include "describe.h"

#include "library.h"

#include <wire/program.h>
#include <wire/protocol.h>

#include <math.h>
#include <stdarg.h>

enum {
    MAX_LIST_DEPTH = 4,
    MAX_PARAMETERS = 4096,
    MAX_VECTORS = 4096
};

/* The bytes of the member that holds a parameter of each type. */
static const size_t member_sizes[] = {
    [kdspNumberParameter] = sizeof(double),   [kdspIntegerParameter] = sizeof(int32_t),
    [kdspBooleanParameter] = sizeof(bool),    [kdspChoiceParameter] = sizeof(int32_t),
    [kdspTextParameter] = sizeof(char *),     [kdspFileParameter] = sizeof(char *),
    [kdspNumbersParameter] = sizeof(DSPList), [kdspListParameter] = sizeof(DSPList),
};

typedef struct Writer {
    FILE *out;
    bool follows; /* another value, and so needs a comma */
    char error[512];
} Writer;

__attribute__((format(printf, 2, 3))) static void fail(Writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!writer->error[0])
        vsnprintf(writer->error, sizeof writer->error, format, arguments);
    va_end(arguments);
}

/* `key` is NULL inside an array. */
static void put_key(Writer *writer, const char *key)
{
    if (writer->follows)
        fputc(',', writer->out);
    if (key)
        fprintf(writer->out, "\"%s\":", key);
    writer->follows = true;
}

static void begin(Writer *writer, const char *key, char bracket)
{
    put_key(writer, key);
    fputc(bracket, writer->out);
    writer->follows = false;
}

static void end(Writer *writer, char bracket)
{
    fputc(bracket, writer->out);
    writer->follows = true;
}

static void put_text(Writer *writer, const char *key, const char *text)
{
    begin(writer, key, '"');
    for (const unsigned char *byte = (const unsigned char *)text; byte && *byte; byte++) {
        if (*byte < ' ' || *byte == '"' || *byte == '\\')
            fprintf(writer->out, "\\u%04x", *byte);
        else
            fputc(*byte, writer->out);
    }
    end(writer, '"');
}

static void put_number(Writer *writer, const char *key, double value)
{
    if (!isfinite(value))
        fail(writer, "a value of \"%s\" is not finite", key);
    put_key(writer, key);
    fprintf(writer->out, "%.17g", isfinite(value) ? value : 0);
}

static void put_flag(Writer *writer, const char *key, bool value)
{
    put_key(writer, key);
    fputs(value ? "true" : "false", writer->out);
}

/* A module built with later headers must not run with a part of what it asked for ignored. */
static void refuse_newer(Writer *writer, bool newer, const char *part, const char *name)
{
    if (newer)
        fail(writer, "%s %s needs a later rtm than %s", part, name ? name : "", RTM_VERSION);
}

static void put_section(Writer *writer, const DSPSectionDescriptor *section)
{
    refuse_newer(writer, section->reserved[0] || section->reserved[1], "section", section->name);
    if (section->kind > kdspOutputFIFOSection || section->type > kdspPrivate ||
        section->flags >= kdspResizable << 1) {
        fail(writer, "section %s has an unknown kind, type or flag", section->name);
        return;
    }
    if (section->initial && (section->flags & kdspScalable || section->channels == 0))
        fail(writer, "section %s varies in size, so its `initial` must be given in setup",
             section->name);
    begin(writer, NULL, '{');
    put_text(writer, "name", section->name);
    put_text(writer, "kind", section_kind_names[section->kind]);
    put_text(writer, "type", data_type_names[section->type]);
    put_number(writer, "channels", section->channels);
    put_number(writer, "length", section->length);
    begin(writer, "flags", '[');
    for (unsigned bit = 0; section_flag_names[bit]; bit++)
        if (section->flags >> bit & 1)
            put_text(writer, NULL, section_flag_names[bit]);
    end(writer, ']');
    end(writer, '}');
}

static void put_parameters(Writer *writer, const char *key, const DSPParameterDescriptor *parameter,
                           size_t struct_size, unsigned depth);

static void put_choices(Writer *writer, const DSPParameterDescriptor *parameter)
{
    const char *initial = NULL;
    begin(writer, "choices", '[');
    for (int i = 0; parameter->choices && parameter->choices[i]; i++) {
        put_text(writer, NULL, parameter->choices[i]);
        initial = i == parameter->initial ? parameter->choices[i] : initial;
    }
    end(writer, ']');
    if (!initial)
        fail(writer, "the default of parameter %s is not one of its choices", parameter->name);
    put_text(writer, "default", initial);
}

static void put_values(Writer *writer, const DSPParameterDescriptor *parameter, unsigned depth)
{
    DSPParameterType type = parameter->type;
    bool single = type == kdspNumberParameter || type == kdspIntegerParameter;
    if (single || type == kdspNumbersParameter) {
        put_number(writer, "min", parameter->minimum);
        put_number(writer, "max", parameter->maximum);
    }
    if (single)
        put_number(writer, "default", parameter->initial);
    else if (type == kdspBooleanParameter)
        put_flag(writer, "default", parameter->initial != 0);
    else if (type == kdspChoiceParameter)
        put_choices(writer, parameter);
    else
        put_number(writer, "max_items", (double)parameter->max_items);
    if (type == kdspListParameter)
        put_parameters(writer, "fields", parameter->fields, parameter->item_size, depth + 1);
}

static void put_parameters(Writer *writer, const char *key, const DSPParameterDescriptor *parameter,
                           size_t struct_size, unsigned depth)
{
    begin(writer, key, '[');
    for (int count = 0; parameter && parameter->name && !writer->error[0]; parameter++) {
        if (parameter->type > kdspListParameter || depth > MAX_LIST_DEPTH ||
            ++count > MAX_PARAMETERS) {
            fail(writer, "parameter %s has an unknown type, lies too deep, or is one too many",
                 parameter->name);
            break;
        }
        refuse_newer(writer,
                     parameter->flags >= kdspFIFORateParameter << 1 || parameter->reserved[0] ||
                         parameter->reserved[1],
                     "parameter", parameter->name);
        if (parameter->offset > struct_size ||
            member_sizes[parameter->type] > struct_size - parameter->offset)
            fail(writer, "parameter %s lies outside its struct; set settings_size",
                 parameter->name);
        begin(writer, NULL, '{');
        put_text(writer, "name", parameter->name);
        put_text(writer, "summary", parameter->summary);
        put_text(writer, "type", parameter_type_names[parameter->type]);
        if (parameter->unit && *parameter->unit)
            put_text(writer, "unit", parameter->unit);
        put_flag(writer, "fixed", parameter->flags & kdspFixedParameter);
        put_flag(writer, "logarithmic", parameter->flags & kdspLogarithmicParameter);
        if (parameter->flags & kdspFIFORateParameter)
            put_flag(writer, "is_fifo_rate", true);
        put_values(writer, parameter, depth);
        end(writer, '}');
    }
    end(writer, ']');
}

static void put_vectors(Writer *writer, const DSPScalingVector *vectors)
{
    begin(writer, "vectors", '[');
    for (int i = 0; vectors && vectors[i].scale && i < MAX_VECTORS; i++) {
        begin(writer, NULL, '{');
        put_number(writer, "frame_rate", vectors[i].frame_rate);
        put_number(writer, "scale", vectors[i].scale);
        put_number(writer, "mode", vectors[i].mode);
        put_number(writer, "gpb_ns", vectors[i].gpb_ns);
        end(writer, '}');
    }
    end(writer, ']');
}

static void put_module(Writer *writer, const DSPModuleDescriptor *module)
{
    refuse_newer(writer, module->flags >= kdspListener << 1, "a flag of", module->name);
    if (!module->run && !module->resolve)
        fail(writer, "it has no run hook");
    put_text(writer, "name", module->name);
    put_text(writer, "summary", module->summary);
    put_text(writer, "details", module->details);
    put_flag(writer, "is_family", module->resolve);
    if (module->file)
        put_text(writer, "file", module->file);
    put_flag(writer, "demand_cache", module->flags & kdspDemandCache);
    put_flag(writer, "table_off_chip", module->flags & kdspSectionTableOffChip);
    put_flag(writer, "smooth", module->flags & kdspUseActualGPB);
    put_flag(writer, "set_up_at_start", module->flags & kdspSetUpAtStart);
    put_flag(writer, "listener", module->flags & kdspListener);
    put_number(writer, "min_channels", module->min_channels ? module->min_channels : 1);
    put_number(writer, "max_channels",
               module->max_channels ? module->max_channels : kdspMaxChannels);
    put_number(writer, "mailbox", module->mailbox);
    put_number(writer, "modes", module->modes ? module->modes : 1);
    put_number(writer, "latency", module->latency);
    put_number(writer, "frame_ns", module->frame_ns);
    put_number(writer, "sample_ns", module->sample_ns);
    put_vectors(writer, module->vectors);
    begin(writer, "sections", '[');
    for (int i = 0; module->sections && module->sections[i].name && i <= MAX_SECTIONS; i++)
        put_section(writer, &module->sections[i]);
    end(writer, ']');
    put_parameters(writer, "parameters", module->parameters, module->settings_size, 0);
}

void describe_module(FILE *out, int file, const char *path, const char *argument)
{
    static Library *libraries;
    Writer writer = {.out = out};
    const Library *library = library_open(&libraries, (LibraryName){0, file, path, argument},
                                          writer.error, sizeof writer.error);
    begin(&writer, NULL, '{');
    put_flag(&writer, "is_member", *argument);
    if (library)
        put_module(&writer, &library->descriptor);
    if (writer.error[0])
        put_text(&writer, "error", writer.error);
    end(&writer, '}');
}
