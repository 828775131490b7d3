/* From a path or from text to a checked DSPTaskFile. */
#include "last_error.h"
#include "sized.h"

#include <graph/import/import.h>
#include <graph/task_file.h>
#include <json/json.h>
#include <json/utf8.h>

/* A file's name can hold any bytes, and a task's cannot. */
static void name_from_path(const char *path, char name[kdspNameSize])
{
    const char *slash = strrchr(path, '/');
    const char *stem = slash ? slash + 1 : path;
    const char *dot = strrchr(stem, '.');
    size_t length = dot && dot > stem ? (size_t)(dot - stem) : strlen(stem);
    snprintf(name, kdspNameSize, "%.*s", length ? (int)length : 4, length ? stem : "task");
    for (char *at = name; *at; at += utf8_length(at))
        if ((unsigned char)*at < ' ' || utf8_length(at) == 0)
            *at = '_';
}

/* Made absolute now, so that a later change of folder does not matter. */
static DSPError folder_find(const char *path, char **folder)
{
    const char *slash = strrchr(path, '/');
    int length = slash ? (int)(slash - path) : 0;
    char *current = *path == '/' ? NULL : getcwd(NULL, 0);
    if (*path != '/' && !current)
        return error_set(kdspSystemError, "cannot find the current folder: %m");
    int made = asprintf(folder, "%s%s%.*s", current ? current : "", current && length ? "/" : "",
                        length, path);
    free(current);
    if (made >= 0)
        return kdspNoError;
    *folder = NULL;
    return error_no_memory();
}

static DSPError file_fill(DSPTaskFile *file, const void *text, size_t bytes, const char *path)
{
    if (bytes > kdspMaxTaskFileSize)
        return error_set(kdspBadTaskFile, "%s: it is larger than a task file may be, %d MiB", path,
                         kdspMaxTaskFileSize >> 20);
    file->info.size = sizeof file->info;
    file->source.problem = error_last();
    name_from_path(path, file->info.name);
    DSPError error = folder_find(path, &file->folder);
    if (!error)
        error = source_decode(&file->source, path, text, bytes);
    if (!error)
        error = import_translate(&file->source, file->folder, include_load, &file->warnings);
    file->info.imported = file->source.origin_count > 0;
    return error ? error : task_file_read(file);
}

DSPError DSPParseTaskFile(const void *text, size_t bytes, const char *path, DSPTaskFile **file)
{
    if (!text || !file)
        return error_missing(text ? "file" : "text");
    DSPTaskFile *made = calloc(1, sizeof *made);
    if (!made)
        return error_no_memory();
    DSPError error = file_fill(made, text, bytes, path ? path : "task");
    if (error)
        DSPDisposeTaskFile(made);
    else
        *file = made;
    return error;
}

static DSPError path_fail(const char *path)
{
    return error_set(kdspBadTaskFile, "%s: cannot read the task file: %m", path);
}

/* One byte more than the limit shows that a file is too large, even if it is a pipe. Pages that
 * are not read into cost nothing. */
static DSPError stream_parse(FILE *stream, const char *path, DSPTaskFile **file)
{
    char *text = malloc(kdspMaxTaskFileSize + 1);
    if (!text)
        return error_no_memory();
    size_t bytes = fread(text, 1, kdspMaxTaskFileSize + 1, stream);
    DSPError error = ferror(stream) ? path_fail(path) : DSPParseTaskFile(text, bytes, path, file);
    free(text);
    return error;
}

DSPError DSPReadTaskFile(const char *path, DSPTaskFile **file)
{
    if (!path || !file)
        return error_missing(path ? "file" : "path");
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return path_fail(path);
    DSPError error = stream_parse(stream, path, file);
    fclose(stream);
    return error;
}

void DSPDisposeTaskFile(DSPTaskFile *file)
{
    if (file)
        task_file_free(file);
    free(file);
}

DSPError DSPGetTaskFileInfo(const DSPTaskFile *file, DSPTaskFileInfo *info)
{
    if (!file)
        return error_missing("file");
    DSPError error = sized_check(info, "info");
    if (!error)
        sized_write(info, &file->info, sizeof file->info);
    return error;
}

const char *DSPGetTaskFileWarnings(const DSPTaskFile *file)
{
    return file && file->warnings ? file->warnings : "";
}

const char *DSPGetTaskFileText(const DSPTaskFile *file)
{
    return file ? file->source.text : "";
}

DSPError DSPGetTaskFileJSON(const DSPTaskFile *file, char **json)
{
    if (!file || !json)
        return error_missing(file ? "json" : "file");
    char *text = json_print_and_delete(task_file_make_strict(file, true));
    if (!text)
        return error_no_memory();
    *json = text;
    return kdspNoError;
}
