#include "parts.h"

#include "common/query.h"

#include <stdio.h>

static bool dsp_runs_modules(const cJSON *task, int dsp)
{
    const cJSON *part = NULL;
    cJSON_ArrayForEach (part, json_get(task, "parts"))
        if (json_number(part, "dsp", 0) == dsp && cJSON_GetArraySize(json_get(part, "modules")) > 0)
            return true;
    return false;
}

Phrase parts_name_dsps(const cJSON *task)
{
    Phrase phrase = {"-"};
    size_t length = 0;
    for (int dsp = 0; dsp < kdspMaxDSPs; dsp++) {
        if (!dsp_runs_modules(task, dsp))
            continue;
        bool follows = dsp_runs_modules(task, dsp - 1);
        if (follows && dsp_runs_modules(task, dsp + 1))
            continue;
        const char *separator = follows ? "-" : ",";
        length += (size_t)snprintf(phrase.text + length, sizeof phrase.text - length, "%s%d",
                                   length ? separator : "", dsp);
    }
    return phrase;
}

static void shard_add(Table *table, const cJSON *part, const cJSON *shard)
{
    double first = json_number(shard, "first_channel", 0);
    double count = json_number(shard, "channels", 0);
    table_add(table, "%.0f", json_number(part, "stage", 0));
    table_add(table, "%.0f", json_number(part, "dsp", 0));
    table_add(table, "%s", json_string(shard, "id"));
    if (count > 1)
        table_add(table, "%.0f-%.0f", first, first + count - 1);
    else
        table_add(table, "%.0f", first);
}

void parts_print(const cJSON *task, int indent)
{
    const cJSON *part = NULL;
    const cJSON *shard = NULL;
    Table table = TABLE("STAGE", "DSP", "MODULE", "CHANNELS");
    cJSON_ArrayForEach (part, json_get(task, "parts"))
        cJSON_ArrayForEach (shard, json_get(part, "modules"))
            shard_add(&table, part, shard);
    table_finish(&table, indent);
}
