/* The "modules" list. */
#include "contents.h"
#include "expect.h"
#include "last_error.h"

#include <private/json.h>

#include <string.h>

enum {
    MAX_ENTRIES = 4096,
    MAX_GPB_US = 1000000,
    NUMBER_ROOM = 12, /* in a default id */
};

/* These have a meaning in a wire's end, or in ID.PARAM=VALUE. */
static const char id_marks[] = ".[]= ";

static bool id_is_reserved(const char *id)
{
    return strcmp(id, "in") == 0 || strcmp(id, "out") == 0;
}

static bool id_is_taken(const DSPTaskFile *file, const char *id)
{
    for (size_t i = 0; i < file->count; i++)
        if (strcmp(file->entries[i].id, id) == 0)
            return true;
    return false;
}

static DSPError id_read(const DSPTaskFile *file, const cJSON *value, Entry *entry)
{
    char id[kdspNameSize] = "";
    DSPError error = expect_name(value, id);
    if (error || !value)
        return error;
    if (strpbrk(id, id_marks))
        return node_fail(value, "an id may not hold a space or any of . [ ] =");
    if (id_is_reserved(id))
        return node_fail(value, "\"%s\" stands for an end of the task; choose another id", id);
    if (id_is_taken(file, id))
        return node_fail(value, "another module has the id \"%s\"", id);
    memcpy(entry->id, id, sizeof id);
    return kdspNoError;
}

/* The last word of `use`: "reverb" for "../reverb.so". */
static void stem_copy(const char *use, char stem[kdspNameSize - NUMBER_ROOM])
{
    for (const char *mark; (mark = strpbrk(use, "/:#"));)
        use = mark + 1;
    size_t length = strcspn(use, id_marks);
    if (length == 0 || length >= kdspNameSize - NUMBER_ROOM) {
        use = "module";
        length = strlen(use);
    }
    memcpy(stem, use, length);
    stem[length] = '\0';
}

/* The second "gain" without an id is "gain2". */
static void id_choose(const DSPTaskFile *file, Entry *entry)
{
    char stem[kdspNameSize - NUMBER_ROOM];
    char id[kdspNameSize];
    unsigned number = 1;
    for (const Entry *earlier = file->entries; earlier < entry; earlier++)
        number += earlier->default_id && !strcmp(earlier->use, entry->use);
    stem_copy(entry->use, stem);
    do {
        if (number == 1)
            snprintf(id, sizeof id, "%s", stem);
        else
            snprintf(id, sizeof id, "%s%u", stem, number);
        number++;
    } while (id_is_reserved(id) || id_is_taken(file, id));
    memcpy(entry->id, id, sizeof id);
}

static DSPError use_read(const cJSON *value, Entry *entry)
{
    if (!value)
        return node_fail(entry->json, "\"use\" is missing; it names the module, as in "
                                      "{\"use\": \"gain\"}");
    if (!cJSON_IsString(value))
        return expect_type(value, cJSON_String);
    entry->use = value->valuestring;
    return *entry->use ? kdspNoError : node_fail(value, "it is empty; `rtm modules` lists them");
}

static DSPError entry_read(const DSPTaskFile *file, const cJSON *json, Entry *entry)
{
    static const char *const keys[] = {"id", "use", "set", "channels", "gpb_us", NULL};
    *entry =
        (Entry){.json = json, .set = json_get(json, "set"), .default_id = !json_get(json, "id")};
    DSPError error = expect_keys(json, keys);
    if (!error)
        error = use_read(json_get(json, "use"), entry);
    if (!error)
        error = id_read(file, json_get(json, "id"), entry);
    if (!error)
        error = expect_type(entry->set, cJSON_Object);
    if (!error)
        error = expect_count(json_get(json, "channels"), kdspMaxChannels, &entry->channels);
    if (!error)
        error = expect_positive(json_get(json, "gpb_us"), MAX_GPB_US, &entry->gpb_us);
    return error;
}

DSPError entries_read(DSPTaskFile *file)
{
    const cJSON *modules = json_get(file->root, "modules");
    if (!modules)
        return node_fail(file->root, "\"modules\" is missing; the least is {\"modules\": []}");
    if (!cJSON_IsArray(modules))
        return expect_type(modules, cJSON_Array);
    size_t count = (size_t)cJSON_GetArraySize(modules);
    if (count > MAX_ENTRIES)
        return node_fail(modules, "a task file may have at most %d modules", MAX_ENTRIES);
    /* One more, for entries_fill_empty. */
    file->entries = calloc(count + 1, sizeof *file->entries);
    if (!file->entries)
        return error_no_memory();

    for (const cJSON *json = modules->child; json; json = json->next, file->count++) {
        DSPError error = entry_read(file, json, &file->entries[file->count]);
        if (error)
            return error;
    }
    /* Last, so that a default never takes an id that is written further down. */
    for (size_t i = 0; i < count; i++)
        if (file->entries[i].default_id)
            id_choose(file, &file->entries[i]);
    return kdspNoError;
}

void entries_fill_empty(DSPTaskFile *file)
{
    if (file->count == 0)
        file->entries[file->count++] =
            (Entry){.json = json_get(file->root, "modules"), .use = "pass", .id = "pass"};
}
