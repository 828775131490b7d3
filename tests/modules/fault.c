/* A module that misbehaves to order. It adds `level` to its output first, so that a frame which is
 * not undone shows. */
#include <rtm/module.h>

#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#ifndef FLAGS
#define FLAGS 0
#endif

enum {
    IN,
    OUT,
    STATE
};
enum {
    NONE,
    SPIN,
    SLEEP,
    CRASH,
    STACK,
    DIVIDE,
    ABORT,
    NOT_A_NUMBER,
    INFINITE,
    EXIT,
    DEAF,
    ROUNDING,
    CONTENTS,
    THREAD
};
enum {
    RUN,
    SETUP,
    DESIGN
};
enum {
    LONGEST_S = 20
}; /* that anything here goes on for */

typedef struct Settings {
    int32_t fault, in, after, times;
    double level, estimate_us, burn_us, grow_us, peak_us;
    int32_t peak_every;
    bool mark_peaks, use_all;
} Settings;

typedef struct State {
    int32_t runs;
} State;

static const char *const faults[] = {"none",   "spin",     "sleep",    "crash",  "stack",
                                     "divide", "abort",    "nan",      "inf",    "exit",
                                     "deaf",   "rounding", "contents", "thread", NULL};
static const char *const hooks[] = {"run", "setup", "design", NULL};

static const DSPParameterDescriptor parameters[] = {
    DSP_CHOICE(Settings, fault, faults, NONE, "What to do wrong; `deaf` blocks signals and spins"),
    DSP_CHOICE(Settings, in, hooks, RUN, "The hook to do it in"),
    DSP_INTEGER(Settings, after, NULL, 0, 1e9, 0, "Good runs before the first bad one"),
    DSP_INTEGER(Settings, times, NULL, 0, 1e9, 1e9, "How many bad runs"),
    DSP_NUMBER(Settings, level, NULL, -1, 1, 0, "What a good run adds; a bad one adds 1"),
    DSP_NUMBER(Settings, estimate_us, "us", 0, 1e6, 20, "The cost that it declares"),
    DSP_NUMBER(Settings, burn_us, "us", 0, 1e6, 0, "How long every run takes"),
    DSP_NUMBER(Settings, grow_us, "us", 0, 1e6, 0, "How much longer each takes than the last"),
    DSP_NUMBER(Settings, peak_us, "us", 0, 1e6, 0, "How long a peak takes"),
    DSP_INTEGER(Settings, peak_every, NULL, 0, 1e9, 0, "Runs from one peak to the next"),
    DSP_BOOLEAN(Settings, mark_peaks, false, "Call GPBSetUseActual in each peak"),
    DSP_BOOLEAN(Settings, use_all, false,
                "Work until GPBElapsedCycles nears GPBExpectedCycles, and report both"),
    DSP_END,
};

/* The count of runs is off chip, so that it survives a run that is abandoned. */
static const DSPSectionDescriptor sections[] = {
    [IN] = DSP_INPUT("in"),
    [OUT] = DSP_PRB_OUTPUT("out"),
    [STATE] = DSP_SHARED("state", State),
    DSP_END,
};

static double now_us(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static void burn(double us)
{
    for (double end = us > 0 ? now_us() + fmin(us, LONGEST_S * 1e6) : 0; us > 0 && now_us() < end;)
        continue;
}

static int recurse(const volatile char *above, int depth)
{
    volatile char page[1024];
    page[0] = *above;
    return depth > 0 ? recurse(page, depth - 1) + page[0] : 0;
}

static void misbehave(int32_t fault)
{
    static volatile int zero;
    static int *volatile nowhere;
    sigset_t all;
    sigfillset(&all);
    if (fault == DEAF)
        sigprocmask(SIG_BLOCK, &all, NULL);
    if (fault == SPIN || fault == DEAF)
        burn(INFINITY);
    else if (fault == SLEEP)
        sleep(LONGEST_S);
    else if (fault == CRASH)
        *nowhere = 1; // NOLINT(clang-analyzer-core.NullDereference)
    else if (fault == STACK)
        zero = recurse("", 1 << 20);
    else if (fault == DIVIDE)
        /* Not every processor traps on it. */
        zero = (zero + 7) / zero + raise(SIGFPE); // NOLINT(clang-analyzer-core.DivideZero)
    else if (fault == ABORT)
        abort();
    else if (fault == EXIT)
        exit(3);
    else if (fault == ROUNDING)
        fesetround(FE_UPWARD);
}

static void use_all(DSPFrame *frame)
{
    uint64_t times[2] = {GPBExpectedCycles(frame), 0};
    while (times[1] < times[0] * 9 / 10 && times[1] < LONGEST_S * 1000000000ULL)
        times[1] = GPBElapsedCycles(frame);
    SendHostMessage(frame, times, sizeof times);
}

static void work(DSPFrame *frame, const Settings *settings, int32_t runs)
{
    bool peak = settings->peak_every > 0 && runs % settings->peak_every == settings->peak_every - 1;
    burn(peak ? settings->peak_us : settings->burn_us + settings->grow_us * runs);
    if (peak && settings->mark_peaks)
        GPBSetUseActual(frame);
    if (settings->use_all)
        use_all(frame);
}

static void run(DSPFrame *frame)
{
    const Settings *settings = frame->design;
    int32_t runs = ((State *)GetSectionAddress(frame, STATE))->runs++;
    bool bad = settings->fault != NONE && settings->in == RUN && runs >= settings->after &&
               runs - settings->after < settings->times;
    float level = !bad || settings->fault == ROUNDING ? (float)settings->level
                  : settings->fault == NOT_A_NUMBER   ? NAN
                  : settings->fault == INFINITE       ? INFINITY
                                                      : 1;
    for (size_t channel = 0; channel < GetSectionChannels(frame, OUT); channel++) {
        const float *in = GetChannelAddress(frame, IN, channel);
        float *out = GetChannelAddress(frame, OUT, channel);
        for (size_t i = 0; i < GetSectionSize(frame, OUT); i++)
            out[i] += in[i] + level;
    }
    work(frame, settings, runs);
    if (bad)
        misbehave(settings->fault);
}

static void *crash_soon(void *unused)
{
    usleep(200000);
    misbehave(CRASH);
    return unused;
}

static bool setup(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    misbehave(settings->in == SETUP ? settings->fault : NONE);
    pthread_t thread;
    if (settings->fault == THREAD)
        return pthread_create(&thread, NULL, crash_soon, NULL) == 0;
    if (settings->fault == CONTENTS)
        setup->sections[STATE].initial =
            mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return true;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    misbehave(settings->in == DESIGN ? settings->fault : NONE);
    setup->design = (void *)settings;
    setup->gpb_ns = settings->estimate_us * 1000;
    return true;
}

#ifdef ON_LOAD
__attribute__((constructor)) static void on_load(void)
{
    /* In a sanitized build the host has a handler, which would turn the crash into a report. */
    signal(SIGSEGV, SIG_DFL);
    misbehave(ON_LOAD);
}
#endif

DSP_MODULE(.name = "fault", .flags = FLAGS, .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .setup = setup, .design = design, .run = run);
