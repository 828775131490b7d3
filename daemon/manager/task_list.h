/* A whole task list, as a frame program. */
#pragma once

#include "manager/model/model.h"

/* Compiles those of its tasks that need it. */
bool task_list_compile(Manager *manager, ListIndex list, Problem *problem);

/* The same, but a task that cannot be compiled is stopped and left empty. False if memory runs out.
 */
bool task_list_complete(Manager *manager, ListIndex list);

/* Joins the programs of one DSP's parts into one. False if memory runs out. */
bool task_list_assemble(Manager *manager, uint32_t dsp, ListIndex list, Bytes *program);
