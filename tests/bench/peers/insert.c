#include "insert.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

typedef void Fault(void);

const char *const insert_inputs[CHANNELS] = {"input_FL", "input_FR"};
const char *const insert_outputs[CHANNELS] = {"output_FL", "output_FR"};

static Fault *fault;
static atomic_bool faulty;
static _Atomic uint64_t frames;

static void burn(int64_t ns)
{
    for (int64_t end = trial_now_ns() + ns; trial_now_ns() < end;)
        continue;
}

static void spin(void)
{
    burn(2LL * WINDOW_FRAMES * FRAME_NS);
}

/* The engines' threads block signals, which would hold a raised one back. */
static void crash(void)
{
    kill(getpid(), SIGKILL);
}

static void slow(void)
{
    burn(FRAME_NS * 3 / 2);
}

static Fault *fault_named(const char *name)
{
    static const struct {
        const char *name;
        Fault *fault;
    } faults[] = {{"spin", spin}, {"crash", crash}, {"slow", slow}};
    for (size_t i = 0; i < COUNT(faults); i++)
        if (strcmp(name, faults[i].name) == 0)
            return faults[i].fault;
    trial_fail("there is no fault called \"%s\"", name);
}

const char *insert_configure(int argc, char **argv)
{
    if (argc < 2 || argc > 3)
        trial_fail("arguments: NAME [spin|crash|slow]");
    fault = argc == 3 ? fault_named(argv[2]) : NULL;
    return argv[1];
}

static void scale(float *out, const float *in)
{
    for (size_t i = 0; i < FRAME; i++)
        out[i] = in[i] * 0.99F;
}

void insert_process(const float *const in[CHANNELS], float *const out[CHANNELS], size_t length)
{
    static float silence[FRAME];
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        if (length != FRAME || !out[channel])
            return;
        scale(out[channel], in[channel] ? in[channel] : silence);
    }
    frames++;
    if (faulty && fault)
        fault();
}

uint64_t node_frames(void)
{
    return frames;
}

/* Neither engine asks what work will cost. The alarm ends a process that hogs a core at real-time
 * priority, should its script be gone. */
void node_start_fault(void)
{
    trial_reply("admitted");
    alarm(2 * WINDOW_FRAMES / FRAMES_PER_SECOND);
    faulty = true;
}
