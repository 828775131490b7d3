/* An equaliser's export is refused with its place, or becomes a valid task file.
 *
 * Form feeds cut the input into files. The first is the export, and a path that ends in the digit N
 * includes the Nth after it. */
#include "target.h"

#include "last_error.h"

#include <graph/import/import.h>
#include <rtm/taskfile.h>

enum {
    MAX_FILES = 10
};

static struct {
    const uint8_t *data;
    size_t size;
} files[MAX_FILES];

static void cut_into_files(const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size;
    for (size_t i = 0; i < MAX_FILES; i++) {
        const uint8_t *feed = data ? memchr(data, '\f', (size_t)(end - data)) : NULL;
        files[i].data = data;
        files[i].size = data ? (size_t)((feed ? feed : end) - data) : 0;
        data = feed ? feed + 1 : NULL;
    }
}

static const char *load(const char *path, size_t most, Included *included)
{
    require(*path == '/', "%s", path);
    const char *last = path + strlen(path) - 1;
    size_t index = (size_t)(*last - '0');
    if (index >= MAX_FILES || !files[index].data)
        return "there is no such file";
    included->identity = strdup(last);
    included->bytes = files[index].size < most ? files[index].size : most;
    included->data = malloc(included->bytes + 1);
    require(included->data, "out of memory");
    memcpy(included->data, files[index].data, included->bytes);
    return NULL;
}

static void check_translation(const Source *source, const char *warnings)
{
    DSPTaskFile *file = NULL;
    require(!*warnings || warnings[strlen(warnings) - 1] == '\n', "%s", warnings);
    require(source->text[strspn(source->text, " \n")] == '{', "%s", source->text);
    require(DSPParseTaskFile(source->text, strlen(source->text), "/eq/made", &file) == kdspNoError,
            "%s in %s", DSPGetLastError(), source->text);
    for (size_t i = 1; i < source->origin_count; i++)
        require(source->origins[i - 1].offset <= source->origins[i].offset, "origin %zu", i);
    DSPDisposeTaskFile(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Source source = {.problem = error_last()};
    char *warnings = NULL;
    cut_into_files(data, size);
    if (source_decode(&source, "/eq/0", files[0].data, files[0].size) != kdspNoError ||
        import_translate(&source, "/eq", load, &warnings) != kdspNoError)
        require(*DSPGetLastError() == '/', "%s", DSPGetLastError());
    else if (source.origin_count > 0)
        check_translation(&source, warnings);
    source_free(&source);
    free(warnings);
    return 0;
}
