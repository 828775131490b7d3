#include "node.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    PATH_SIZE = 256,
};

Node *node_new(const Source *source, cJSON *parent, size_t offset)
{
    Node *node = cJSON_malloc(sizeof *node);
    if (!node)
        return NULL;
    *node = (Node){.source = source, .parent = parent, .offset = offset, .key_offset = offset};
    if (parent)
        cJSON_AddItemToArray(parent, &node->json);
    return node;
}

static void path_append(const cJSON *value, char path[PATH_SIZE])
{
    const cJSON *parent = node_of(value)->parent;
    if (!parent)
        return;
    path_append(parent, path);
    size_t length = strlen(path);
    if (cJSON_IsArray(parent)) {
        size_t index = 0;
        for (const cJSON *item = parent->child; item != value; item = item->next)
            index++;
        snprintf(path + length, PATH_SIZE - length, "[%zu]", index);
    } else if (value->string) {
        snprintf(path + length, PATH_SIZE - length, "%s%s", length ? "." : "", value->string);
    }
}

DSPError node_locate(const cJSON *value, Problem *problem)
{
    char path[PATH_SIZE] = "";
    path_append(value, path);
    return source_locate(node_of(value)->source, problem, node_of(value)->key_offset, path);
}

DSPError node_fail_at(const cJSON *value, size_t offset, DSPError code, const char *cause)
{
    char path[PATH_SIZE] = "";
    path_append(value, path);
    return source_fail(node_of(value)->source, code, offset, path, cause);
}

__attribute__((format(printf, 3, 0))) static DSPError
node_fail_with(const cJSON *value, DSPError code, const char *format, va_list arguments)
{
    char cause[768];
    vsnprintf(cause, sizeof cause, format, arguments);
    return node_fail_at(value, node_of(value)->offset, code, cause);
}

DSPError node_fail(const cJSON *value, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    DSPError error = node_fail_with(value, kdspBadTaskFile, format, arguments);
    va_end(arguments);
    return error;
}

DSPError node_mismatch(const cJSON *value, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    DSPError error = node_fail_with(value, kdspSectionsDoNotMatch, format, arguments);
    va_end(arguments);
    return error;
}

/* What is left of `path` after `step`, or NULL if it does not start with that step. */
static const char *path_skip(const char *path, const char *step)
{
    size_t length = strlen(step);
    if (strncmp(path, step, length) != 0 || (path[length] && path[length] != '.'))
        return NULL;
    return path + length + (path[length] == '.');
}

const cJSON *node_follow(const cJSON *value, const char *path, const char **rest)
{
    size_t index = 0;
    for (const cJSON *child = value->child; child && *path; child = child->next) {
        char number[24];
        snprintf(number, sizeof number, "%zu", index++);
        const char *after = path_skip(path, child->string ? child->string : number);
        if (after)
            return node_follow(child, after, rest);
    }
    *rest = path;
    return value;
}
