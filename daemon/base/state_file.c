#include "state_file.h"

#include <file/temporary_file.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char *read_stream(FILE *stream, size_t most_bytes, size_t *bytes, Problem *problem)
{
    struct stat status;
    if (fstat(fileno(stream), &status) != 0 || (size_t)status.st_size > most_bytes) {
        problem_set(problem, kdspBadArgument, "it is larger than %zu MiB", most_bytes >> 20);
        return NULL;
    }
    char *text = calloc((size_t)status.st_size + 1, 1);
    *bytes = text ? fread(text, 1, (size_t)status.st_size, stream) : 0;
    if (text && !ferror(stream))
        return text;
    problem_set(problem, kdspSystemError, "%s", strerror(errno));
    free(text);
    return NULL;
}

char *state_file_read(const char *path, size_t most_bytes, size_t *bytes, Problem *problem)
{
    FILE *stream = fopen(path, "re");
    if (!stream) {
        if (errno != ENOENT && errno != ENOTDIR)
            problem_set(problem, kdspSystemError, "%s", strerror(errno));
        return NULL;
    }
    char *text = read_stream(stream, most_bytes, bytes, problem);
    fclose(stream);
    return text;
}

static void make_folders(const char *path)
{
    char folder[PATH_MAX];
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
}

bool state_file_write(const char *path, const char *text, Problem *problem)
{
    TemporaryFile file;
    make_folders(path);
    int error = temporary_file_open(&file, path);
    if (!error)
        error = temporary_file_write(&file, 0, text, strlen(text));
    if (!error)
        error = temporary_file_commit(&file, true);
    temporary_file_close(&file);
    return !error || problem_set(problem, kdspSoundDeviceError, "cannot write %s: %s", path,
                                 temporary_file_strerror(error));
}

void state_file_give_up(char *path, const Problem *problem, const char *outcome)
{
    char aside[PATH_MAX + 32];
    snprintf(aside, sizeof aside, "%s.damaged", path);
    for (unsigned number = 2; access(aside, F_OK) == 0; number++)
        snprintf(aside, sizeof aside, "%s.damaged-%u", path, number);
    if (problem->code == kdspBadArgument && rename(path, aside) == 0) {
        fprintf(stderr, "rtmd: %s is damaged: %s; it is now %s; %s\n", path, problem->text, aside,
                outcome);
        return;
    }
    fprintf(stderr,
            "rtmd: cannot use %s: %s; it is left as it is, and nothing is stored in it; %s\n", path,
            problem->text, outcome);
    *path = '\0';
}
