/* Starts COUNT client processes that each feed a player of their own, and listens to their sum.
 * Replies with the clients that play,  the frames of a window that were not
 * their exact sum, the late frames, the microseconds reserved and used in a frame, and the median
 * and worst milliseconds that the last took from connect to active. */
#include "pattern.h"
#include "scene.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    MOST_CLIENTS = 2000,
    FIFO_FRAMES = FRAMES_PER_SECOND,
    FEED_NS = FIFO_FRAMES / 4 * FRAME_NS,

    TRIES = 9, /* of installing the last */
};

static pid_t clients[MOST_CLIENTS];
static uint32_t client_count;

static void feed(DSPFIFO *fifo, const float frame[FRAME_SAMPLES])
{
    while (scene_write(fifo, frame))
        continue;
}

/* It repeats one frame, so the sum does not depend on when each client began. */
static _Noreturn void be_client(uint32_t number, int report)
{
    float frame[FRAME_SAMPLES];
    pattern_make(frame, number);

    int64_t started_ns = trial_now_ns();
    Actor player = scene_player(scene_join(), "pass", NULL, FIFO_FRAMES);
    feed(player.fifo, frame);
    scene_start(player.task, kdspPlayPoint);
    int64_t took_ns = trial_now_ns() - started_ns;

    if (write(report, &took_ns, sizeof took_ns) != sizeof took_ns)
        trial_fail("cannot report: %m");
    for (;;) {
        trial_sleep_ns(FEED_NS);
        feed(player.fifo, frame);
    }
}

static void remove_client(void)
{
    pid_t pid = clients[--client_count];
    kill(pid, SIGKILL);
    waitpid(pid, NULL, 0);
}

/* False if rtmd would not have it. */
static bool add_client(int64_t *took_ns)
{
    int report[2];
    pid_t parent = getpid();
    pid_t pid = pipe(report) == 0 ? fork() : -1;
    if (pid < 0)
        trial_fail("cannot start a client: %m");
    if (pid == 0) {
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
            _exit(2);
        be_client(client_count, report[1]);
    }
    clients[client_count++] = pid;
    close(report[1]);
    bool playing = read(report[0], took_ns, sizeof *took_ns) == sizeof *took_ns;
    close(report[0]);
    if (!playing)
        remove_client();
    return playing;
}

static int compare_times(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

static void time_last_client(int64_t sorted_ns[TRIES])
{
    for (size_t i = 0; i < TRIES; i++) {
        remove_client();
        trial_sleep_ns(FEED_NS);
        if (!add_client(&sorted_ns[i]))
            trial_fail("the last client did not get its place back");
    }
    qsort(sorted_ns, TRIES, sizeof *sorted_ns, compare_times);
}

static void sum_clients(float sum[FRAME_SAMPLES])
{
    for (uint32_t number = 0; number < client_count; number++) {
        float frame[FRAME_SAMPLES];
        pattern_make(frame, number);
        for (size_t i = 0; i < FRAME_SAMPLES; i++)
            sum[i] += frame[i];
    }
}

/* Frames that have not come a twentieth of a window after they were due are wrong too. */
static int count_wrong_frames(const Actor *tap)
{
    float sum[FRAME_SAMPLES] = {0};
    float frame[FRAME_SAMPLES];
    int wrong = WINDOW_FRAMES;
    sum_clients(sum);
    MUST(DSPSetTaskActive(tap->task));
    trial_sleep_ns((int64_t)(WINDOW_FRAMES + WINDOW_FRAMES / 20) * FRAME_NS);
    for (int i = 0; i < WINDOW_FRAMES && scene_read(tap->fifo, frame); i++)
        wrong -= scene_frames_match(frame, sum);
    return wrong;
}

int main(int argc, char **argv)
{
    if (argc != 2 || trial_count(argv[1]) > MOST_CLIENTS)
        trial_fail("arguments: COUNT, up to %d", MOST_CLIENTS);
    uint32_t wanted = (uint32_t)trial_count(argv[1]);
    DSPDevice *device = scene_join();
    Actor tap = scene_tap(device, WINDOW_FRAMES);
    MUST(StdSndInsertTask(tap.task, kdspOutputPoint));

    int64_t took_ns[TRIES];
    while (client_count < wanted && add_client(took_ns))
        continue;
    if (client_count == 0)
        trial_fail("no client could play");
    time_last_client(took_ns);

    uint64_t late = scene_device_info(device).late_frames;
    int wrong = count_wrong_frames(&tap);
    DSPDeviceInfo info = scene_device_info(device);
    int64_t median_ns = took_ns[TRIES / 2];
    trial_reply("%u %d %" PRIu64 " %.0f %.0f %.1f %.1f", client_count, wrong,
                info.late_frames - late, (double)info.reserved_ns / 1e3, (double)info.used_ns / 1e3,
                (double)median_ns / 1e6, (double)took_ns[TRIES - 1] / 1e6);
    while (client_count > 0)
        remove_client();
    DSPCloseCPUDevice(device);
    return 0;
}
