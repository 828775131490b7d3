/* What has happened on the DSPs, and what the model makes of it. A handle that a DSP gives may be
 * stale or false, and is then ignored. */
#pragma once

#include "manager/model/model.h"

#include <wire/shared_state.h>

/* A task has started, stopped or been cut, or a FIFO has met a condition. Others are ignored. */
void manager_take_event(Manager *manager, const Event *event);
void manager_take_message(const Manager *manager, const Event *event, const void *data,
                          size_t bytes);

/* False if the task was taking over from no other. */
bool manager_take_fade(const Manager *manager, const Event *event);

/* Its DSP was reset when a delayed start or stop was this many frames away. */
void part_note_reset(const Part *part, uint64_t frames_left);

/* It will not be set up again. */
void module_note_lost(Manager *manager, Module *module, const char *cause);

/* A module that brings a DSP down several times in a row is refused for a while. */
void module_type_note_reset(ModuleType *type, uint64_t now_ms);
bool module_type_check_resets(const ModuleType *type, uint64_t now_ms, Problem *problem);
bool task_check_resets(const Task *task, uint64_t now_ms, Problem *problem);
