/* Intertask buffers: who opens and closes them. compile/survey.h says where they lie. */
#pragma once

#include "manager/model/model.h"

/* `like` may be NULL, and `channels` 0: see DSPOpenITB. */
Section *itb_open(Manager *manager, Task *task, const Section *like, uint32_t channels,
                  Problem *problem);
bool itb_close(Task *task, Section *itb, Problem *problem);

/* Frees the ITBs that the task opens, with all connections to them. */
void itb_forget_task(Manager *manager, Task *task);

/* Gives each ITB the length that the gear and the section it follows now call for. */
void itb_rescale(Manager *manager);

/* Visits the ITBs that a task's client can see open as it begins, or as it ends. */
void itb_each_in_map(const Manager *manager, const Task *task, bool at_end,
                     void (*visit)(const Section *itb, void *context), void *context);
