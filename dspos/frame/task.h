/* A task's frame, as a transaction: it completes, or it leaves no trace on any other task. */
#pragma once

#include "engine.h"

/* Starts or stops the task if that is due, and says whether it is active. */
bool task_prepare(Engine *engine, const TaskProgram *task);

/* Runs an active task whose cursors are open, from the time in `engine->now_ns`. Returns how long
 * it took, or 0 if it was abandoned. */
uint32_t task_run(Engine *engine, const TaskProgram *task, Cursor *cursors);

/* Stops a task that has read its input to the end, without running it. */
void task_finish(Engine *engine, const TaskProgram *task, Cursor *cursors);

void task_set_active(TaskState *state, bool active);

/* Makes the task's ops the ones that ops_run runs. */
static inline void task_select(Engine *engine, const TaskProgram *task)
{
    engine->run.task = task;
    engine->run.ops = program_ops(task);
    engine->run.meter = &engine->shared->tasks[task->slot];
}
