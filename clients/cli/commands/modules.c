#include "common/catalog.h"
#include "common/json_write.h"
#include "common/query.h"
#include "common/terminal/text.h"
#include "session.h"
#include "table.h"

enum {
    JSON,
};

static void values_add(Table *table, const cJSON *parameter)
{
    if (member(parameter, "choices"))
        table_add(table, "%s", member_join(parameter, "choices", "|").text);
    else if (member(parameter, "min"))
        table_add(table, "%g to %g %s", member_number(parameter, "min"),
                  member_number(parameter, "max"), member_text(parameter, "unit"));
    else if (member(parameter, "fields"))
        table_add(table, "a list of up to %.0f", member_number(parameter, "max_items"));
    else
        table_add(table, "%s", member_text(parameter, "type"));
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
        const char *name = member_text(parameter, "name");
        table_add(table, "%s%s", prefix, name);
        values_add(table, parameter);
        default_add(table, member(parameter, "default"));
        table_add(table, "%s%s", member_text(parameter, "summary"),
                  member_is_true(parameter, "fixed") ? " (fixed once loaded)" : "");
        Phrase inner;
        snprintf(inner.text, sizeof inner.text, "%.250s%.250s.N.", prefix, name);
        parameters_add(table, member(parameter, "fields"), inner.text);
    }
}

static void facts_print(const cJSON *description)
{
    const cJSON *vector = NULL;
    double least = member_number(description, "min_channels");
    double most = member_number(description, "max_channels");
    Table table = {.columns = 2};
    table_add(&table, "%s", member_text(description, "name"));
    table_add(&table, "%s", member_text(description, "summary"));
    table_add(&table, "file");
    table_add(&table, "%s",
              member_text(description, member(description, "file") ? "file" : "path"));
    table_add(&table, "channels");
    table_add(&table, "%.0f to %.0f", least > 0 ? least : 1, most > 0 ? most : kdspMaxChannels);
    table_add(&table, "latency");
    table_add(&table, "%.0f samples", member_number(description, "latency"));
    if (member_number(description, "frame_ns") + member_number(description, "sample_ns") > 0) {
        table_add(&table, "estimate");
        table_add(&table, "%g ns a frame, and %g ns a sample",
                  member_number(description, "frame_ns"), member_number(description, "sample_ns"));
    }
    cJSON_ArrayForEach (vector, member(description, "vectors")) {
        table_add(&table, "estimate");
        table_add(&table, "%g ns at %g frames a second, scale %.0f, mode %.0f",
                  member_number(vector, "gpb_ns"), member_number(vector, "frame_rate"),
                  member_number(vector, "scale"), member_number(vector, "mode"));
    }
    table_finish(&table, 0);
}

static void sections_print(const cJSON *sections)
{
    const cJSON *section = NULL;
    Table table = TABLE("SECTION", "KIND", "TYPE", "FLAGS");
    cJSON_ArrayForEach (section, sections) {
        table_add(&table, "%s", member_text(section, "name"));
        table_add(&table, "%s", member_text(section, "kind"));
        table_add(&table, "%s", member_text(section, "type"));
        table_add(&table, "%s", member_join(section, "flags", " ").text);
    }
    putchar('\n');
    table_finish(&table, 0);
}

static void description_print(const cJSON *description)
{
    facts_print(description);
    if (*member_text(description, "details")) {
        putchar('\n');
        text_print_wrapped(stdout, member_text(description, "details"));
    }
    if (member_is_true(description, "is_family"))
        return;
    if (cJSON_GetArraySize(member(description, "parameters")) > 0) {
        Table table = TABLE("PARAMETER", "VALUES", "DEFAULT", "MEANING");
        parameters_add(&table, member(description, "parameters"), "");
        putchar('\n');
        table_finish(&table, 0);
    }
    sections_print(member(description, "sections"));
}

static Status module_show(DSPDevice *device, const char *name, bool json)
{
    cJSON *description = NULL;
    Status status = report_call(catalog_describe(device, name, &description));
    if (!status && json)
        json_print(description);
    else if (!status)
        description_print(description);
    cJSON_Delete(description);
    return status;
}

static void list_print(const cJSON *list)
{
    const cJSON *item = NULL;
    Table table = {.columns = 2};
    cJSON_ArrayForEach (item, list) {
        table_add(&table, "%s", member_text(item, "name"));
        if (member(item, "error"))
            table_add(&table, "cannot be used: %s", member_text(item, "error"));
        else
            table_add(&table, "%s", member_text(item, "summary"));
    }
    table_finish(&table, 0);
}

static Status list_show(DSPDevice *device, bool json)
{
    cJSON *answer = NULL;
    Status status = report_call(catalog_list(device, &answer));
    if (!status && json)
        json_print(answer);
    else if (!status)
        list_print(member(answer, "modules"));
    cJSON_Delete(answer);
    return status;
}

static Status modules_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    const char *name = arguments->operands[0];
    bool json = arguments->options[JSON];
    Status status = report_call(session_open_any(arguments, &device));
    if (!status)
        status = name ? module_show(device, name, json) : list_show(device, json);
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
