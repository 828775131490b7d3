#include "machine.h"

#include "allocator.h"
#include "base/state_file.h"
#include "device/alsa/cards.h"
#include "server/server.h"
#include "target.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters)

DECLARE_WRAP(state_file_read);
DECLARE_WRAP(state_file_write);
DECLARE_WRAP(state_file_give_up);
DECLARE_WRAP(uv_queue_work);
DECLARE_WRAP(uv_now);
DECLARE_WRAP(gate_check);
DECLARE_WRAP(cards_each);
DECLARE_WRAP(feedback_note_client);
DECLARE_WRAP(priority_arrange);

static char disk[1 << 20];
static uv_work_t *queued;

const char *machine_disk(void)
{
    return disk;
}

void machine_wipe_disk(void)
{
    *disk = '\0';
}

char *WRAP(state_file_read)(const char *path, size_t most_bytes, size_t *bytes, Problem *problem)
{
    *bytes = strlen(disk);
    char *text = *disk ? strdup(disk) : NULL;
    if (*disk && !text)
        problem_no_memory(problem);
    return text;
}

bool WRAP(state_file_write)(const char *path, const char *text, Problem *problem)
{
    require(strlen(text) < sizeof disk, "the disk is full");
    memcpy(disk, text, strlen(text) + 1);
    return true;
}

void WRAP(state_file_give_up)(char *path, const Problem *problem, const char *outcome)
{
    require(allocator_has_failed() && problem->code != kdspBadArgument,
            "rtmd cannot read what it kept: %s: %s", problem->text, disk);
    *path = '\0';
}

int WRAP(uv_queue_work)(uv_loop_t *loop, uv_work_t *work, uv_work_cb run, uv_after_work_cb then)
{
    require(!queued, "two writes at once");
    work->work_cb = run;
    work->after_work_cb = then;
    queued = work;
    return 0;
}

bool machine_work(void)
{
    uv_work_t *work = queued;
    queued = NULL;
    if (work) {
        work->work_cb(work);
        work->after_work_cb(work, 0);
    }
    return work;
}

bool WRAP(gate_check)(const Gate *gate, int socket, pid_t *process, Problem *problem)
{
    *process = 1;
    return true;
}

/* clang-format off */
uint64_t WRAP(uv_now)(const uv_loop_t *loop) { return 0; }
void WRAP(cards_each)(void (*visit)(const CardPort *, void *), void *context) {}
void WRAP(feedback_note_client)(Feedback *feedback, const Sound *sound, int pid) {}
void WRAP(priority_arrange)(Priority *priority, const Threads *threads) {}
/* clang-format on */
// NOLINTEND(misc-unused-parameters)
