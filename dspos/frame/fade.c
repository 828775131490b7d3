#include "fade.h"

#include "events.h"

#include <string.h>

/* The stash holds two copies of the ITB. */
enum {
    INPUT,
    OTHER, /* what the task's output is faded against */
};

static size_t itb_bytes(const Fade *fade)
{
    return (size_t)fade->channels * fade->stride;
}

static char *stashed(const Engine *engine, const Fade *fade, size_t copy)
{
    return engine->tables->blocks[fade->stash] + copy * itb_bytes(fade);
}

/* Negative while the fade has yet to begin. */
static int64_t frames_done(const Engine *engine, const TaskState *state)
{
    return (int64_t)(engine->frame.number - state->fade_frame);
}

/* From 0 to 1, with no corner at either end. */
static float curve(float x)
{
    x = x < 0 ? 0 : x > 1 ? 1 : x;
    return x * x * x * (x * (x * 6 - 15) + 10);
}

static void blend(const Engine *engine, const TaskState *state)
{
    const Fade *fade = &state->fade;
    float step = 1 / ((float)fade->frames * (float)fade->length);
    float start = (float)frames_done(engine, state) / (float)fade->frames;
    for (size_t c = 0; c < fade->channels; c++) {
        float *own = (float *)((char *)engine_address(engine, fade->itb) + c * fade->stride);
        const float *other = (const float *)(stashed(engine, fade, OTHER) + c * fade->stride);
        for (size_t i = 0; i < fade->length; i++) {
            float risen = curve(start + step * (float)i);
            float share = fade->kind == FADE_OUT ? 1 - risen : risen;
            own[i] = share * own[i] + (1 - share) * other[i];
        }
    }
}

void fade_before_task(Engine *engine, const TaskState *state)
{
    const Fade *fade = &state->fade;
    if (fade->kind == FADE_TAKE_OVER || fade->kind == FADE_WAIT)
        return;
    char *copy = stashed(engine, fade, fade->kind == FADE_HAND_OVER ? INPUT : OTHER);
    if (fade->silent)
        memset(copy, 0, itb_bytes(fade));
    else
        memcpy(copy, engine_address(engine, fade->itb), itb_bytes(fade));
}

static void hand_over(const Engine *engine, const Fade *fade)
{
    void *itb = engine_address(engine, fade->itb);
    memcpy(stashed(engine, fade, OTHER), itb, itb_bytes(fade));
    memcpy(itb, stashed(engine, fade, INPUT), itb_bytes(fade));
}

/* For the task that is coming in. */
static void rise(Engine *engine, const TaskProgram *task, TaskState *state)
{
    const Fade *fade = &state->fade;
    if (!state->active) {
        if (fade->kind != FADE_WAIT && !state->waiting)
            memcpy(engine_address(engine, fade->itb), stashed(engine, fade, OTHER),
                   itb_bytes(fade));
    } else if (frames_done(engine, state) < fade->frames) {
        blend(engine, state);
    } else if (events_add(engine, (Event){.kind = EVENT_TASK_FADED, .handle = task->task}, NULL)) {
        events_keep(engine);
        state->fade.kind = FADE_NONE;
    }
}

void fade_after_task(Engine *engine, const TaskProgram *task, TaskState *state)
{
    if (state->fade.kind == FADE_HAND_OVER)
        hand_over(engine, &state->fade);
    else if (state->fade.kind != FADE_OUT)
        rise(engine, task, state);
    else if (state->active)
        blend(engine, state);
}

bool fade_excuses(const Engine *engine, const TaskState *state)
{
    return state->fade.kind == FADE_OUT ? frames_done(engine, state) >= state->fade.frames
                                        : state->fade.kind == FADE_IN && state->waiting;
}
