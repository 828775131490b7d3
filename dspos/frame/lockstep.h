/* The stepped clock has no deadlines, and its bits must repeat. So the DSPs at the two ends of a
 * bridge wait for each other. They do so between frames, and only ever for an earlier frame, so the
 * DSP that is furthest behind can always go on. */
#pragma once

#include "engine.h"

static inline bool lockstep_applies(const Engine *engine)
{
    return engine->loaded.crosses && METER_GET(engine->shared->stepped);
}

/* Returns when the next frame can run, with the time that it has waited. Commits are taken
 * meanwhile: rtmd may need the answer before it lets the other DSP go on. */
int64_t lockstep_await(Engine *engine);

/* The same, until every DSP has run the frames that this one has. */
int64_t lockstep_await_all(Engine *engine);

/* Tells the other ends that the task has had its turn in this frame. */
void lockstep_pass(const Engine *engine, const TaskProgram *task);
