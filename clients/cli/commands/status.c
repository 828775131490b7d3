#include "common/json_write.h"
#include "common/query.h"
#include "common/terminal/text.h"
#include "parts.h"
#include "session.h"
#include "table.h"

enum {
    DETAIL,
    JSON,
};

static double member_us(const cJSON *object, const char *key)
{
    return member_number(object, key) / 1e3;
}

static void dsp_add(Table *table, const cJSON *dsp)
{
    table_add(table, "dsp %.0f", member_number(dsp, "index"));
    table_add(table, "%.1f of %.1f us reserved, %.1f used; %.0f frames, %.0f late, %.0f resets",
              member_us(dsp, "reserved_ns"), member_us(dsp, "capacity_ns"),
              member_us(dsp, "used_ns"), member_number(dsp, "frames"),
              member_number(dsp, "late_frames"), member_number(dsp, "resets"));
    table_add(table, "timeshare");
    table_add(table, "%.1f of %.1f us used, %.1f available", member_us(dsp, "atu_ns"),
              member_us(dsp, "att_ns"), member_us(dsp, "ata_ns"));
}

static void device_print(const cJSON *status)
{
    const cJSON *item = NULL;
    Table table = {.columns = 2};
    table_add(&table, "rtmd");
    table_add(&table, "version %s, pid %.0f, %s clock, %s priority%s",
              member_text(status, "version"), member_number(status, "pid"),
              member_text(status, "clock"),
              member_is_true(status, "realtime") ? "real-time" : "normal",
              member_is_true(status, "idle") ? ", idle" : "");
    table_add(&table, "gear");
    table_add(&table, "%.0f Hz, %.0f samples a frame, %.0f channels", member_number(status, "rate"),
              member_number(status, "frame"), member_number(status, "channels"));
    table_add(&table, "output");
    table_add(&table, "%s, layout %s, volume %g dB%s, latency %.0f samples",
              member_text(status, "output"), member_text(status, "layout"),
              0 - member_number(status, "attenuation_db"),
              member_is_true(status, "mute") ? " (muted)" : "",
              member_number(status, "output_latency"));
    table_add(&table, "input");
    table_add(&table, "%s, layout %s, monitor %g", member_text(status, "input"),
              member_text(status, "input_layout"), member_number(status, "monitor_gain"));
    cJSON_ArrayForEach (item, member(status, "dsps"))
        dsp_add(&table, item);
    cJSON_ArrayForEach (item, member(status, "hints")) {
        table_add(&table, "hint");
        table_add(&table, "%s", cJSON_IsString(item) ? item->valuestring : "");
    }
    table_finish(&table, 0);
}

static void owner_add(Table *table, const cJSON *task, const cJSON *clients)
{
    const cJSON *client = NULL;
    cJSON_ArrayForEach (client, clients) {
        if (member_number(client, "client") == member_number(task, "client")) {
            table_add(table, "%s[%.0f]", member_text(client, "name"), member_number(client, "pid"));
            return;
        }
    }
    table_add(table, "%s",
              member_is_true(task, "standard") ? "standard"
              : member_is_true(task, "kept")   ? "kept"
                                               : "installed");
}

static void task_add(Table *table, const cJSON *task, const cJSON *clients)
{
    const char *point = member_text(task, "at");
    const char *reason = member_text(task, "reason_text");
    table_add(table, "%s", member_text(task, "name"));
    table_add(table, "%s", *point ? point : member_text(task, "list"));
    table_add(table, "%s", parts_name_dsps(task).text);
    owner_add(table, task, clients);
    table_add(table, "%.1f us", member_us(task, "reserved_ns"));
    table_add(table, "%.1f us", member_us(task, "worst_ns"));
    table_add(table, "%.0f", member_number(task, "cuts"));
    table_add(table, "%s%s%s", member_text(task, "state"), *reason ? ": " : "", reason);
}

static void tasks_print(const cJSON *status)
{
    const cJSON *task = NULL;
    putchar('\n');
    if (cJSON_GetArraySize(member(status, "tasks")) == 0) {
        puts("No tasks.");
        return;
    }
    Table table = TABLE("TASK", "AT", "DSP", "OWNER", "RESERVED", "WORST", "CUTS", "STATE");
    cJSON_ArrayForEach (task, member(status, "tasks"))
        task_add(&table, task, member(status, "clients"));
    table_finish(&table, 0);
}

static void clients_print(const cJSON *status)
{
    const cJSON *client = NULL;
    Table table = TABLE("CLIENT", "PID", "TASKS", "FIFOS", "MEMORY");
    cJSON_ArrayForEach (client, member(status, "clients")) {
        table_add(&table, "%s", member_text(client, "name"));
        table_add(&table, "%.0f", member_number(client, "pid"));
        table_add(&table, "%.0f", member_number(client, "tasks"));
        table_add(&table, "%.0f", member_number(client, "fifos"));
        table_add(&table, "%.0f KiB", member_number(client, "memory") / 1024);
    }
    putchar('\n');
    table_finish(&table, 0);
}

static void section_add(Table *table, const cJSON *module, const cJSON *section)
{
    table_add(table, "%s.%s", member_text(module, "id"), member_text(section, "name"));
    table_add(table, "%s", member_text(section, "kind"));
    table_add(table, "%.0f x %.0f %s", member_number(section, "channels"),
              member_number(section, "length"), member_text(section, "type"));
    table_add(table, "%s+%.0f", member_text(section, "primary"), member_number(section, "offset"));
    if (member_number(section, "fifo_size") > 0)
        table_add(table, "fifo, %.0f of %.0f bytes", member_number(section, "fifo_depth"),
                  member_number(section, "fifo_size"));
    else
        table_add(table, "%s", member_text(section, "secondary"));
    table_add(table, "%s", member_join(section, "runtime_flags", " ").text);
}

static void module_add(Table *table, const cJSON *module)
{
    table_add(table, "%s", member_text(module, "id"));
    table_add(table, "%s", member_text(module, "use"));
    table_add(table, "%.0f", member_number(module, "latency"));
    table_add(table, "%.1f us", member_us(module, "estimate_ns"));
    table_add(table, "%.1f us", member_us(module, "actual_ns"));
    table_add(table, "%.1f us", member_us(module, "reserved_ns"));
    table_add(table, "%.0f", member_number(module, "runs"));
}

static void task_print_inside(const cJSON *task)
{
    const cJSON *module = NULL;
    const cJSON *section = NULL;
    if (cJSON_GetArraySize(member(task, "module_list")) == 0)
        return;
    Table modules = TABLE("MODULE", "USE", "LATENCY", "ESTIMATE", "ACTUAL", "RESERVED", "RUNS");
    Table sections = TABLE("SECTION", "KIND", "SHAPE", "PRIMARY", "SECONDARY", "RUN-TIME FLAGS");
    cJSON_ArrayForEach (module, member(task, "module_list")) {
        module_add(&modules, module);
        cJSON_ArrayForEach (section, member(module, "section_list"))
            section_add(&sections, module, section);
    }
    putchar('\n');
    text_print(stdout, member_text(task, "name"));
    puts(":");
    table_finish(&modules, 2);
    table_finish(&sections, 2);
    if (cJSON_GetArraySize(member(task, "parts")) > 1)
        parts_print(task, 2);
}

static void status_print(const cJSON *status, bool detail)
{
    const cJSON *task = NULL;
    device_print(status);
    tasks_print(status);
    if (!detail)
        return;
    clients_print(status);
    cJSON_ArrayForEach (task, member(status, "tasks"))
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
    Status status = report_call(error);
    if (!status && arguments->options[JSON])
        json_print(answer);
    else if (!status)
        status_print(answer, detail);
    cJSON_Delete(answer);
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
