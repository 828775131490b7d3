#include "text_file.h"

#include <json/json.h>
#include <json/parser.h>
#include <json/source.h>

#include <errno.h>
#include <string.h>

bool text_is_utf8(const char *text)
{
    return !json_find_bad_utf8(text);
}

static void line_ends_unify(char *text)
{
    for (const char *from = text; *from; from++)
        if (from[0] != '\r' || from[1] != '\n')
            *text++ = (char)(*from == '\r' ? '\n' : *from);
    *text = '\0';
}

static char *text_decode(const char *path, const char *data, size_t bytes, Problem *problem)
{
    Source source = {.problem = problem};
    char *text = NULL;
    if (!source_decode(&source, path, data, bytes) && !source_check_utf8(&source)) {
        text = source.text;
        source.text = NULL;
        line_ends_unify(text);
    } else {
        problem->code = kdspBadParameter;
    }
    source_free(&source);
    return text;
}

char *text_file_read(const char *path, Problem *problem)
{
    char *text = NULL;
    /* Pages that are not read into cost nothing. */
    char *data = memory_require(malloc(TEXT_FILE_MOST_BYTES + 1));
    FILE *stream = fopen(path, "rbe");
    size_t bytes = stream ? fread(data, 1, TEXT_FILE_MOST_BYTES + 1, stream) : 0;
    if (!stream || ferror(stream))
        refuse(problem, "%s: cannot read it: %s", path, strerror(errno));
    else if (bytes > TEXT_FILE_MOST_BYTES)
        refuse(problem, "%s: it is larger than the limit, %d MiB", path,
               TEXT_FILE_MOST_BYTES >> 20);
    else
        text = text_decode(path, data, bytes, problem);
    if (stream)
        fclose(stream);
    free(data);
    return text;
}

cJSON *text_parse_json(const char *text, const char *path, Problem *problem)
{
    const Source source = {.problem = problem, .name = (char *)path, .text = (char *)text};
    cJSON *value = NULL;
    if (parser_read(&source, "JSON", &value) == kdspNoError)
        return value;
    problem->code = kdspBadParameter;
    cJSON_Delete(value);
    return NULL;
}

char *text_file_resolve(const char *origin, const char *name)
{
    const char *home = getenv("HOME");
    const char *slash = *name == '/' ? NULL : strrchr(origin, '/');
    /* A shell leaves the tilde of ID.PARAM=~/NAME alone. */
    if (home && strncmp(name, "~/", 2) == 0)
        return string_new("%s%s", home, name + 1);
    return string_new("%.*s%s", slash ? (int)(slash + 1 - origin) : 0, origin, name);
}
