#include "show.h"

#include <time.h>

enum {
    PATIENCE_SECONDS = 60
};

static void note_start(const DSPMessage *message, void *started)
{
    *(bool *)started |= message->kind == kdspTaskActiveMessage;
}

void show_start(Show *show, const char *input, const char *task, const char *const argv[])
{
    daemon_start(&show->daemon,
                 ARGV("--clock", "stepped", "--input", input, "--output", "file:played.wav"));
    show->device = device_join();
    ok(DSPWatchMessages(show->device, true));
    process_start(&show->program, argv);

    bool started = false;
    for (int i = 0; !started && i < PATIENCE_SECONDS; i++)
        ok(DSPDispatchMessages(show->device, 1000, note_start, &started));
    if (!started) {
        process_finish(&show->program);
        fail_test("no task started: %s", show->program.err.text);
    }
    ok(DSPFindTask(show->device, task, &show->task));
}

void show_step(Show *show, double seconds)
{
    ok(DSPStepFrames(show->device, (uint64_t)lround(seconds * SHOW_RATE / FRAME)));
}

void show_await_bytes(Show *show, const char *module, size_t bytes)
{
    DSPModule *reader = NULL;
    ok(DSPFindModule(show->task, module, &reader));
    time_t deadline = time(NULL) + PATIENCE_SECONDS;
    while (section_info(section(reader, "in")).fifo_depth < bytes)
        assert_true(time(NULL) < deadline);
}

Signal show_end(Show *show)
{
    process_free(&show->program);
    device_close(show->device);
    daemon_stop(&show->daemon);
    shell("sox played.wav left.f32 remix 1; sox played.wav right.f32 remix 2;"
          "cmp left.f32 right.f32");
    return raw_read("left.f32");
}
