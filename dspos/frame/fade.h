/* The fade from one task to the one that replaces it, done on the ITB around their runs. */
#pragma once

#include "engine.h"

void fade_before_task(Engine *engine, const TaskState *state);
void fade_after_task(Engine *engine, const TaskProgram *task, TaskState *state);

/* Whether an inactive task is only waiting for its turn, or has had it, and so must not mute. */
bool fade_excuses(const Engine *engine, const TaskState *state);
