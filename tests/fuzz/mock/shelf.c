#include "shelf.h"

#include "server/module_path.h"
#include "target.h"

#include <sys/mman.h>

DECLARE_WRAP(module_path_find);
DECLARE_WRAP(module_path_list);

/* clang-format off */
#define QUOTE(...) #__VA_ARGS__
#define JSON(...) QUOTE(__VA_ARGS__)
#define MODULE(NAME, ...) {.name = #NAME, .text = JSON({"name": #NAME, "summary": "", \
    "min_channels": 1, "max_channels": 64, "modes": 2, "frame_ns": 1000, "sample_ns": 1, \
    __VA_ARGS__})}
#define SECTION(NAME, KIND, ...) {"name": NAME, "kind": KIND, "type": "float32", "channels": 0, \
    "length": 1, "flags": [__VA_ARGS__]}
#define IN SECTION("in", "input", "load", "static", "bank-b", "scalable")
#define OUT SECTION("out", "output", "save", "static", "bank-b", "scalable", "in-place")
#define LAG {"name": "lag", "type": "integer", "min": 0, "max": 1000, "default": 0}

static Shelved shelf[] = {
    {.name = "odd"},
    MODULE(gain, "sections": [IN, OUT], "parameters": [LAG]),
    MODULE(pass, "sections": [IN, OUT], "parameters": []),
    MODULE(tone, "sections": [OUT], "parameters": [LAG], "set_up_at_start": true, "mailbox": 2),
    MODULE(reader, "sections": [SECTION("in", "input-fifo", "scalable"), OUT], "parameters": []),
    MODULE(writer, "sections": [IN, SECTION("out", "output-fifo", "scalable")], "parameters": []),
    MODULE(table, "demand_cache": true, "parameters": [],
           "sections": [IN, OUT, SECTION("table", "data", "load", "save", "bank-a", "resizable")]),
    MODULE(eq, "smooth": true, "sections": [IN, OUT], "parameters": [LAG,
        {"name": "label", "type": "text", "max_items": 8},
        {"name": "file", "type": "file", "max_items": 64, "fixed": true},
        {"name": "taps", "type": "numbers", "min": -1, "max": 1, "max_items": 4},
        {"name": "bands", "type": "list", "max_items": 3, "fields": [
            {"name": "type", "type": "choice", "choices": ["peak", "notch"], "default": "peak"},
            {"name": "db", "type": "number", "unit": "dB", "min": -9, "max": 9, "default": 0},
            {"name": "on", "type": "boolean", "default": true}]}]),
};
/* clang-format on */

#define EACH_SHELVED(ITEM) \
    for (Shelved * (ITEM) = shelf; (ITEM) < shelf + sizeof shelf / sizeof *shelf; (ITEM)++)

/* The catalog opens a module's file, and tells one module from another by it. */
void shelf_open(void)
{
    EACH_SHELVED(item)
    {
        if (*item->path)
            continue;
        snprintf(item->path, sizeof item->path, "/proc/self/fd/%d",
                 memfd_create(item->name, MFD_CLOEXEC));
        item->description = cJSON_Parse(item->text);
    }
}

void shelf_describe_odd(const char *text)
{
    cJSON_Delete(shelf->description);
    shelf->description = cJSON_Parse(text);
    /* The catalog would look for the file of that name. */
    shelf->text = json_text(shelf->description, "file") ? NULL : text;
}

const Shelved *shelf_find(const char *path)
{
    EACH_SHELVED(item)
    if (strcmp(item->path, path) == 0)
        return item;
    require(false, "%s is not on the shelf", path);
    return NULL;
}

bool WRAP(module_path_find)(const char *use, char path[PATH_MAX], Problem *problem)
{
    EACH_SHELVED(item)
    if (strcmp(item->name, use) == 0)
        return snprintf(path, PATH_MAX, "%s", item->path) > 0;
    return problem_set(problem, kdspModuleNotFound, "there is no such module");
}

cJSON *WRAP(module_path_list)(void)
{
    return cJSON_CreateArray();
}
