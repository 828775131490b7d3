#include "offer.h"

#include "base/listing.h"
#include "base/session.h"
#include "common/query.h"
#include "common/terminal/text.h"
#include "common/tuning/preset_store.h"
#include "common/tuning/tuner.h"

#include <stdlib.h>

void offer_word(const char *text)
{
    for (const char *at = text; *at;)
        if (!text_take(&at).is_safe)
            return;
    if (*text)
        puts(text);
}

static void offer_members(const cJSON *list, const char *key)
{
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, list)
        if (!json_true(item, "standard"))
            offer_word(json_string(item, key));
}

static void offer_answer(DSPDevice *device, const char *method, const char *list)
{
    cJSON *answer = NULL;
    if (!query_call(device, method, NULL, &answer))
        offer_members(json_get(answer, list), "name");
    cJSON_Delete(answer);
}

void offer_modules(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    if (!session_open_any(arguments, &device))
        offer_answer(device, "modules.list", "modules");
    session_close(device);
}

void offer_tasks(const Arguments *arguments)
{
    DSPDevice *device = NULL;
    if (!session_open(arguments, &device))
        offer_answer(device, "status", "tasks");
    session_close(device);
}

void offer_presets(const char *task, const char *key)
{
    Problem problem;
    cJSON *list = preset_store_list(task, &problem);
    offer_members(list, key);
    cJSON_Delete(list);
}

static void offer_path(const char *path, const cJSON *value)
{
    (void)value;
    offer_word(path);
}

static void offer_assignment(const char *path, const cJSON *value)
{
    char *word = string_new("%s=", path);
    offer_path(word, value);
    free(word);
}

/* A running task's values by id, or NULL. */
static cJSON *values_read(const Arguments *arguments, const char *task)
{
    DSPDevice *device = NULL;
    Tuner tuner = {0};
    Problem problem;
    cJSON *values = NULL;
    if (task && !session_open(arguments, &device) && tuner_open(&tuner, device, task, &problem))
        values = tuner_read(&tuner, NULL, &problem);
    tuner_close(&tuner);
    session_close(device);
    return values;
}

void offer_parameters(const Arguments *arguments, const char *task, bool to_set)
{
    cJSON *values = values_read(arguments, task);
    if (values)
        listing_walk("", values, to_set ? offer_assignment : offer_path);
    cJSON_Delete(values);
}

void offer_wires(const Arguments *arguments, const char *task)
{
    cJSON *values = values_read(arguments, task);
    const cJSON *module = NULL;
    offer_word("in");
    offer_word("out");
    cJSON_ArrayForEach (module, values)
        offer_word(module->string);
    cJSON_Delete(values);
}
