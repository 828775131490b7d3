/* Takes the DSP down under a steady player, on an rtmd of its own that writes FILE in real time.
 * Replies with the milliseconds without the player's sound, the player's frames that were skipped
 * or spoiled, and the number of resets. With a DSP's number there are two, and that one is killed.
 */
#include "steady.h"

#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    RECOVERY_FRAMES = FRAMES_PER_SECOND / 2
};

static DSPDevice *open_device(const char *path, size_t dsps)
{
    char output[PATH_MAX];
    snprintf(output, sizeof output, "file:%s", path);
    DSPPrivateOptions options = {DSP_SIZED(DSPPrivateOptions), .realtime = true, .output = output,
                                 .dsps = dsps, .socket = getenv("RTM_SOCKET")};
    DSPDevice *device = NULL;
    MUST(DSPOpenPrivateDevice(&options, &device));
    return device;
}

static DSPDeviceInfo dsp_info(size_t index)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    MUST(DSPGetIndexedCPUDevice(getenv("RTM_SOCKET"), index, &info));
    return info;
}

static void take_down(size_t dsp, DSPModule *neighbour, const char *how)
{
    char values[64];
    snprintf(values, sizeof values, "{\"fault\": \"%s\"}", how);
    if (strcmp(how, "kill") != 0) {
        MUST(DSPSetParameters(neighbour, values));
        return;
    }
    int pid = dsp_info(dsp).pid;
    if (pid <= 0 || kill(pid, SIGKILL) != 0)
        trial_fail("cannot kill rtm-dsp");
}

static FILE *open_samples(const char *path)
{
    struct {
        char name[4];
        uint32_t size;
    } chunk = {.size = sizeof "RIFFsizeWAVE" - 1};
    FILE *file = fopen(path, "rb");
    while (file && fseek(file, chunk.size, SEEK_CUR) == 0 && fread(&chunk, sizeof chunk, 1, file))
        if (memcmp(chunk.name, "data", sizeof chunk.name) == 0)
            return file;
    trial_fail("%s holds no samples", path);
}

/* Between the first and the last frame of the player, whatever is not its sound is the gap. */
static Tally tally_file(const char *path)
{
    FILE *file = open_samples(path);
    Tally running = {0};
    Tally tally = {0};
    for (float frame[FRAME_SAMPLES]; fread(frame, sizeof frame, 1, file);) {
        if (tally_add(&running, frame))
            tally = running;
        else if (running.next == 0)
            running = (Tally){0};
    }
    fclose(file);
    return tally;
}

int main(int argc, char **argv)
{
    if (argc < 3 || !getenv("RTM_SOCKET"))
        trial_fail("arguments: exit|deaf|kill FILE [DSP], with a free path in $RTM_SOCKET");
    size_t dsp = argc > 3 ? strtoul(argv[3], NULL, 10) : 0;
    DSPDevice *device = open_device(argv[2], argc > 3 ? 2 : 1);
    Actor neighbour = scene_effect(device, "neighbour", "fault", NULL);
    scene_start(neighbour.task, kdspPostprocessPoint);
    Steady steady = steady_start(device);
    int64_t origin_ns = steady_origin_ns(&steady);

    take_down(dsp, neighbour.module, argv[1]);
    steady_play(&steady, RECOVERY_FRAMES);
    uint32_t missing = steady_missing(&steady, origin_ns);
    uint64_t resets = dsp_info(dsp).resets;
    DSPCloseCPUDevice(device);

    Tally file = tally_file(argv[2]);
    if (file.next < steady.tally.next)
        file.skipped += steady.tally.next - file.next;
    /* A long stall of the frame clock leaves no trace in the file, but the tap falls behind. */
    uint32_t gap = file.spoiled > missing ? file.spoiled : missing;
    trial_reply("%u %u %" PRIu64, gap * (FRAME_NS / 1000000), file.skipped + steady.tally.spoiled,
                resets);
    return 0;
}
