#include "host.h"

#include <cJSON.h>
#include <dirent.h>
#include <signal.h>
#include <stdio.h>

enum {
    SAMPLES = 40 * FRAME
};

Host host_start(const char *const argv[])
{
    Host host = {0};
    process_start(&host.process, argv);
    process_await(&host.process, "rtmd: listening on");
    host.device = device_join();
    return host;
}

const char *host_stop(Host *host)
{
    static char said[8192];
    device_close(host->device);
    int status = process_stop(&host->process, SIGTERM);
    snprintf(said, sizeof said, "%s", host->process.err.text);
    process_free(&host->process);
    if (status != 0)
        fail_test("rtmd exited with %d: %s", status, said);
    return said;
}

const char *host_hints(const Host *host)
{
    static char hints[2048];
    char *text = NULL;
    ok(DSPCall(host->device, "status", NULL, &text));
    cJSON *status = cJSON_Parse(text);
    bool printed =
        cJSON_PrintPreallocated(cJSON_GetObjectItem(status, "hints"), hints, sizeof hints, false);
    cJSON_Delete(status);
    free(text);
    assert_true(printed);
    return hints;
}

void host_reset_dsp(const Host *host)
{
    int dsp = device_info(host->device).pid;
    assert_true(dsp > 0);
    assert_int_equal(kill(dsp, SIGKILL), 0);
    inbox_await(host->device, kdspDSPResetMessage);
    /* A change waits its turn until the DSP is up. */
    ok(DSPDisposeTask(player_start(host->device).task));
}

void assert_plays(const Host *host)
{
    static float sound[SAMPLES];
    noise(sound, SAMPLES, 1);
    Stream tap = tap_start(host->device);
    Stream player = player_start(host->device);
    ok(DSPSetTaskInactive(tap.task));
    ok(DSPSetTaskInactive(player.task));
    ok(DSPFIFOReset(tap.out));
    fifo_put(player.in, sound, SAMPLES);
    ok(DSPFIFOFinish(player.in));
    ok(DSPTaskToSynchronize(player.task, 0, true));
    ok(DSPTaskToSynchronize(tap.task, 0, true));
    ok(DSPSynchronizeTasks(host->device));
    if (device_info(host->device).stepped)
        ok(DSPStepFrames(host->device, SAMPLES / FRAME));
    assert_stopped(player.task, kdspStopFinished);
    ok(DSPSetTaskInactive(tap.task));
    assert_fifo_gives(tap.out, sound, SAMPLES);
    ok(DSPDisposeTask(player.task));
    ok(DSPDisposeTask(tap.task));
}

/* What follows `field` on its line of that thread's status. It lasts until the next call. */
static const char *status_text(int thread, const char *field)
{
    static char line[256];
    snprintf(line, sizeof line, "/proc/%d/status", thread);
    FILE *file = fopen(line, "re");
    assert_non_null(file);
    bool found = false;
    while (!found && fgets(line, sizeof line, file))
        found = strncmp(line, field, strlen(field)) == 0;
    fclose(file);
    assert_true(found);
    return line + strlen(field);
}

long status_number(int process, const char *field)
{
    return strtol(status_text(process, field), NULL, 10);
}

int thread_named(int process, const char *name)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", process);
    DIR *listing = opendir(path);
    if (!listing)
        fail_test("there is no process %d", process);
    int found = 0;
    for (const struct dirent *entry = NULL; !found && (entry = readdir(listing));) {
        int thread = (int)strtol(entry->d_name, NULL, 10);
        if (thread > 0 && strstr(status_text(thread, "Name:"), name))
            found = thread;
    }
    closedir(listing);
    assert_true(found);
    return found;
}

size_t count_in(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}
