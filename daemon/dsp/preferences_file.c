#include "preferences_file.h"

#include "manager/preferences.h"
#include "whole_file.h"

#include <errno.h>
#include <sys/stat.h>

enum {
    MAX_FILE_BYTES = 4 << 20,
    /* An appliance keeps this on flash. */
    WRITE_INTERVAL_MS = 60000,
};

static void name_processor(Preferences *preferences)
{
    uv_cpu_info_t *cores = NULL;
    int count = 0;
    bool known = uv_cpu_info(&cores, &count) == 0 && count > 0;
    snprintf(preferences->processor, sizeof preferences->processor, "%s",
             known ? cores[count - 1].model : "unknown");
    if (cores)
        uv_free_cpu_info(cores, count);
}

static bool read_file(FILE *stream, Preferences *preferences, Problem *problem)
{
    char *text = malloc(MAX_FILE_BYTES + 1);
    if (!text)
        return problem_no_memory(problem);
    size_t bytes = fread(text, 1, MAX_FILE_BYTES, stream);
    text[bytes] = '\0';
    bool whole = ferror(stream) ? problem_set(problem, kdspSystemError, "%s", strerror(errno))
                                : preferences_parse(preferences, text, bytes, problem);
    free(text);
    return whole;
}

static void put_aside(PreferencesFile *file, const Problem *problem)
{
    char aside[PATH_MAX + 16];
    snprintf(aside, sizeof aside, "%s.damaged", file->path);
    if (problem->code == kdspBadArgument && rename(file->path, aside) == 0) {
        fprintf(stderr, "rtmd: %s is damaged: %s; it is now %s, and costs are learned afresh\n",
                file->path, problem->text, aside);
        return;
    }
    fprintf(stderr,
            "rtmd: cannot use %s: %s; it is left as it is, and learned costs are not kept\n",
            file->path, problem->text);
    *file->path = '\0';
}

void preferences_file_open(PreferencesFile *file, const char *folder, Preferences *preferences)
{
    name_processor(preferences);
    if (!folder)
        return;
    Problem problem;
    snprintf(file->path, sizeof file->path, "%s/gpb.json", folder);
    FILE *stream = fopen(file->path, "re");
    if (!stream && errno == ENOENT)
        return;
    if (stream ? !read_file(stream, preferences, &problem)
               : !problem_set(&problem, kdspSystemError, "%s", strerror(errno)))
        put_aside(file, &problem);
    if (stream)
        fclose(stream);
}

static void make_folders(const char *path)
{
    char folder[PATH_MAX];
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
}

static void write_text(uv_work_t *work)
{
    PreferencesFile *file = work->data;
    WholeFile whole;
    make_folders(file->path);
    file->written = whole_file_open(&whole, file->path, &file->problem) &&
                    whole_file_write(&whole, 0, file->text, strlen(file->text), &file->problem) &&
                    whole_file_publish(&whole, &file->problem);
    whole_file_discard(&whole);
}

static void on_written(uv_work_t *work, int status)
{
    (void)status;
    PreferencesFile *file = work->data;
    if (!file->written && !file->warned)
        fprintf(stderr, "rtmd: learned costs are not kept: %s\n", file->problem.text);
    file->warned = !file->written;
    free(file->text);
    file->text = NULL;
}

/* Whether there is something to write. */
static bool take_text(PreferencesFile *file, Preferences *preferences)
{
    if (!*file->path || !preferences->changed || file->text)
        return false;
    file->work.data = file;
    file->text = preferences_print(preferences);
    preferences->changed = !file->text;
    return file->text;
}

void preferences_file_update(PreferencesFile *file, uv_loop_t *loop, Preferences *preferences)
{
    if (uv_now(loop) < file->next_write_ms || !take_text(file, preferences))
        return;
    file->next_write_ms = uv_now(loop) + WRITE_INTERVAL_MS;
    uv_queue_work(loop, &file->work, write_text, on_written);
}

void preferences_file_close(PreferencesFile *file, uv_loop_t *loop, Preferences *preferences)
{
    while (file->text)
        uv_run(loop, UV_RUN_ONCE);
    if (take_text(file, preferences)) {
        write_text(&file->work);
        on_written(&file->work, 0);
    }
}
