#include "base/listing.h"
#include "base/parts.h"
#include "base/session.h"
#include "common/terminal/text.h"

enum {
    DETAIL,
    JSON,
};

static double member_us(const cJSON *object, const char *key)
{
    return json_number(object, key, 0) / 1e3;
}

static void dsp_add(Table *table, const cJSON *dsp)
{
    table_add(table, "dsp %.0f", json_number(dsp, "index", 0));
    table_add(table, "%.1f of %.1f us reserved, %.1f used; %.0f frames, %.0f late, %.0f resets",
              member_us(dsp, "reserved_ns"), member_us(dsp, "capacity_ns"),
              member_us(dsp, "used_ns"), json_number(dsp, "frames", 0),
              json_number(dsp, "late_frames", 0), json_number(dsp, "resets", 0));
    table_add_row(table, "timeshare", "%.1f of %.1f us used, %.1f available",
                  member_us(dsp, "atu_ns"), member_us(dsp, "att_ns"), member_us(dsp, "ata_ns"));
}

static void device_print(const cJSON *status)
{
    const cJSON *item = NULL;
    Table table = {.columns = 2};
    table_add_row(&table, "rtmd", "version %s, pid %.0f, %s clock, %s priority%s",
                  json_string(status, "version"), json_number(status, "pid", 0),
                  json_string(status, "clock"),
                  json_true(status, "realtime") ? "real-time" : "normal",
                  json_true(status, "idle") ? ", idle" : "");
    table_add_row(&table, "gear", "%.0f Hz, %.0f samples a frame, %.0f channels",
                  json_number(status, "rate", 0), json_number(status, "frame", 0),
                  json_number(status, "channels", 0));
    table_add_row(&table, "output", "%s, layout %s, volume %g dB%s, latency %.0f samples",
                  json_string(status, "output"), json_string(status, "layout"),
                  0 - json_number(status, "attenuation_db", 0),
                  json_true(status, "mute") ? " (muted)" : "",
                  json_number(status, "output_latency", 0));
    table_add_row(&table, "input", "%s, layout %s, monitor %g", json_string(status, "input"),
                  json_string(status, "input_layout"), json_number(status, "monitor_gain", 0));
    cJSON_ArrayForEach (item, json_get(status, "dsps"))
        dsp_add(&table, item);
    cJSON_ArrayForEach (item, json_get(status, "hints"))
        table_add_row(&table, "hint", "%s", cJSON_IsString(item) ? item->valuestring : "");
    table_finish(&table, 0);
}

static void owner_add(Table *table, const cJSON *task, const cJSON *clients)
{
    const cJSON *client = NULL;
    cJSON_ArrayForEach (client, clients) {
        if (json_number(client, "client", 0) == json_number(task, "client", 0)) {
            table_add(table, "%s[%.0f]", json_string(client, "name"),
                      json_number(client, "pid", 0));
            return;
        }
    }
    table_add(table, "%s",
              json_true(task, "standard") ? "standard"
              : json_true(task, "kept")   ? "kept"
                                          : "installed");
}

static void task_add(Table *table, const cJSON *task, const cJSON *clients)
{
    const char *point = json_string(task, "at");
    const char *reason = json_string(task, "reason_text");
    table_add(table, "%s", json_string(task, "name"));
    table_add(table, "%s", *point ? point : json_string(task, "list"));
    table_add(table, "%s", parts_name_dsps(task).text);
    owner_add(table, task, clients);
    table_add(table, "%.1f us", member_us(task, "reserved_ns"));
    table_add(table, "%.1f us", member_us(task, "worst_ns"));
    table_add(table, "%.0f", json_number(task, "cuts", 0));
    table_add(table, "%s%s%s", json_string(task, "state"), *reason ? ": " : "", reason);
}

static void tasks_print(const cJSON *status)
{
    const cJSON *task = NULL;
    putchar('\n');
    if (cJSON_GetArraySize(json_get(status, "tasks")) == 0) {
        puts("No tasks.");
        return;
    }
    Table table = TABLE("TASK", "AT", "DSP", "OWNER", "RESERVED", "WORST", "CUTS", "STATE");
    cJSON_ArrayForEach (task, json_get(status, "tasks"))
        task_add(&table, task, json_get(status, "clients"));
    table_finish(&table, 0);
}

static void clients_print(const cJSON *status)
{
    const cJSON *client = NULL;
    Table table = TABLE("CLIENT", "PID", "TASKS", "FIFOS", "MEMORY");
    cJSON_ArrayForEach (client, json_get(status, "clients")) {
        table_add(&table, "%s", json_string(client, "name"));
        table_add(&table, "%.0f", json_number(client, "pid", 0));
        table_add(&table, "%.0f", json_number(client, "tasks", 0));
        table_add(&table, "%.0f", json_number(client, "fifos", 0));
        table_add(&table, "%.0f KiB", json_number(client, "memory", 0) / 1024);
    }
    putchar('\n');
    table_finish(&table, 0);
}

static void section_add(Table *table, const cJSON *module, const cJSON *section)
{
    table_add(table, "%s.%s", json_string(module, "id"), json_string(section, "name"));
    table_add(table, "%s", json_string(section, "kind"));
    table_add(table, "%.0f x %.0f %s", json_number(section, "channels", 0),
              json_number(section, "length", 0), json_string(section, "type"));
    table_add(table, "%s+%.0f", json_string(section, "primary"), json_number(section, "offset", 0));
    if (json_number(section, "fifo_size", 0) > 0)
        table_add(table, "fifo, %.0f of %.0f bytes", json_number(section, "fifo_depth", 0),
                  json_number(section, "fifo_size", 0));
    else
        table_add(table, "%s", json_string(section, "secondary"));
    table_add(table, "%s", phrase_join(section, "runtime_flags", " ").text);
}

static void module_add(Table *table, const cJSON *module)
{
    table_add(table, "%s", json_string(module, "id"));
    table_add(table, "%s", json_string(module, "use"));
    table_add(table, "%.0f", json_number(module, "latency", 0));
    table_add(table, "%.1f us", member_us(module, "estimate_ns"));
    table_add(table, "%.1f us", member_us(module, "actual_ns"));
    table_add(table, "%.1f us", member_us(module, "reserved_ns"));
    table_add(table, "%.0f", json_number(module, "runs", 0));
}

static void task_print_inside(const cJSON *task)
{
    const cJSON *module = NULL;
    const cJSON *section = NULL;
    if (cJSON_GetArraySize(json_get(task, "module_list")) == 0)
        return;
    Table modules = TABLE("MODULE", "USE", "LATENCY", "ESTIMATE", "ACTUAL", "RESERVED", "RUNS");
    Table sections = TABLE("SECTION", "KIND", "SHAPE", "PRIMARY", "SECONDARY", "RUN-TIME FLAGS");
    cJSON_ArrayForEach (module, json_get(task, "module_list")) {
        module_add(&modules, module);
        cJSON_ArrayForEach (section, json_get(module, "section_list"))
            section_add(&sections, module, section);
    }
    putchar('\n');
    text_print(stdout, json_string(task, "name"));
    puts(":");
    table_finish(&modules, 2);
    table_finish(&sections, 2);
    if (cJSON_GetArraySize(json_get(task, "parts")) > 1)
        parts_print(task, 2);
}

static void status_print(const cJSON *status)
{
    device_print(status);
    tasks_print(status);
}

static void status_print_detail(const cJSON *status)
{
    const cJSON *task = NULL;
    status_print(status);
    clients_print(status);
    cJSON_ArrayForEach (task, json_get(status, "tasks"))
        task_print_inside(task);
}

static Status status_run(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    cJSON *answer = NULL;
    bool detail = arguments->options[DETAIL];
    DSPError error = session_open(arguments, &device);
    if (!error)
        error = query_call(device, "status", detail ? "{\"detail\":true}" : NULL, &answer);
    Status status = listing_show(error, answer, arguments->options[JSON],
                                 detail ? status_print_detail : status_print);
    session_close(device);
    return status;
}

const Command status_command = {
    .name = "status",
    .operands = "",
    .summary = "Show the device, each DSP's load and the tasks",
    .options =
        {
            [DETAIL] = {"--detail", NULL, "Also clients, modules, sections and FIFO depths"},
            [JSON] = {"--json", NULL, "Print JSON"},
        },
    .run = status_run,
};
