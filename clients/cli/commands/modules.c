#include "base/listing.h"
#include "base/session.h"
#include "base/table.h"
#include "common/terminal/text.h"

enum {
    JSON,
};

static void values_add(Table *table, const cJSON *parameter)
{
    if (json_get(parameter, "choices"))
        table_add(table, "%s", phrase_join(parameter, "choices", "|").text);
    else if (json_get(parameter, "min"))
        table_add(table, "%g to %g %s", json_number(parameter, "min", 0),
                  json_number(parameter, "max", 0), json_string(parameter, "unit"));
    else if (json_get(parameter, "fields"))
        table_add(table, "a list of up to %.0f", json_number(parameter, "max_items", 0));
    else
        table_add(table, "%s", json_string(parameter, "type"));
}

static void default_add(Table *table, const cJSON *value)
{
    if (cJSON_IsNumber(value))
        table_add(table, "%g", value->valuedouble);
    else if (cJSON_IsBool(value))
        table_add(table, "%s", cJSON_IsTrue(value) ? "true" : "false");
    else
        table_add(table, "%s", cJSON_IsString(value) ? value->valuestring : "");
}

static void parameters_add(Table *table, const cJSON *parameters, const char *prefix)
{
    const cJSON *parameter = NULL;
    cJSON_ArrayForEach (parameter, parameters) {
        const char *name = json_string(parameter, "name");
        table_add(table, "%s%s", prefix, name);
        values_add(table, parameter);
        default_add(table, json_get(parameter, "default"));
        table_add(table, "%s%s", json_string(parameter, "summary"),
                  json_true(parameter, "fixed") ? " (fixed once loaded)" : "");
        Phrase inner;
        snprintf(inner.text, sizeof inner.text, "%.250s%.250s.N.", prefix, name);
        parameters_add(table, json_get(parameter, "fields"), inner.text);
    }
}

static void facts_print(const cJSON *description)
{
    const cJSON *vector = NULL;
    double least = json_number(description, "min_channels", 0);
    double most = json_number(description, "max_channels", 0);
    Table table = {.columns = 2};
    table_add_row(&table, json_string(description, "name"), "%s",
                  json_string(description, "summary"));
    table_add_row(&table, "file", "%s",
                  json_string(description, json_get(description, "file") ? "file" : "path"));
    table_add_row(&table, "channels", "%.0f to %.0f", least > 0 ? least : 1,
                  most > 0 ? most : kdspMaxChannels);
    table_add_row(&table, "latency", "%.0f samples", json_number(description, "latency", 0));
    if (json_number(description, "frame_ns", 0) + json_number(description, "sample_ns", 0) > 0) {
        table_add_row(&table, "estimate", "%g ns a frame, and %g ns a sample",
                      json_number(description, "frame_ns", 0),
                      json_number(description, "sample_ns", 0));
    }
    cJSON_ArrayForEach (vector, json_get(description, "vectors")) {
        table_add_row(&table, "estimate", "%g ns at %g frames a second, scale %.0f, mode %.0f",
                      json_number(vector, "gpb_ns", 0), json_number(vector, "frame_rate", 0),
                      json_number(vector, "scale", 0), json_number(vector, "mode", 0));
    }
    table_finish(&table, 0);
}

static void sections_print(const cJSON *sections)
{
    const cJSON *section = NULL;
    Table table = TABLE("SECTION", "KIND", "TYPE", "FLAGS");
    cJSON_ArrayForEach (section, sections) {
        table_add(&table, "%s", json_string(section, "name"));
        table_add(&table, "%s", json_string(section, "kind"));
        table_add(&table, "%s", json_string(section, "type"));
        table_add(&table, "%s", phrase_join(section, "flags", " ").text);
    }
    putchar('\n');
    table_finish(&table, 0);
}

static void description_print(const cJSON *description)
{
    facts_print(description);
    if (*json_string(description, "details")) {
        putchar('\n');
        text_print_wrapped(stdout, json_string(description, "details"));
    }
    if (json_true(description, "is_family"))
        return;
    if (cJSON_GetArraySize(json_get(description, "parameters")) > 0) {
        Table table = TABLE("PARAMETER", "VALUES", "DEFAULT", "MEANING");
        parameters_add(&table, json_get(description, "parameters"), "");
        putchar('\n');
        table_finish(&table, 0);
    }
    sections_print(json_get(description, "sections"));
}

static void list_print(const cJSON *answer)
{
    const cJSON *item = NULL;
    Table table = {.columns = 2};
    cJSON_ArrayForEach (item, json_get(answer, "modules")) {
        table_add(&table, "%s", json_string(item, "name"));
        if (json_get(item, "error"))
            table_add(&table, "cannot be used: %s", json_string(item, "error"));
        else
            table_add(&table, "%s", json_string(item, "summary"));
    }
    table_finish(&table, 0);
}

static Status modules_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    const char *name = arguments->operands[0];
    cJSON *answer = NULL;
    DSPError error = session_open_any(arguments, &device);
    if (!error)
        error = name ? catalog_describe(device, name, &answer) : catalog_list(device, &answer);
    Status status = listing_show(error, answer, arguments->options[JSON],
                                 name ? description_print : list_print);
    session_close(device);
    return status;
}

const Command modules_command = {
    .name = "modules",
    .operands = "[NAME]",
    .most = 1,
    .summary = "List the modules, or describe one",
    .details = "It asks the running daemon if there is one, and needs none.",
    .options = {[JSON] = {"--json", NULL, "Print JSON"}},
    .run = modules_run,
};
