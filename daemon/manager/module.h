/* Modules in tasks. What needs the module's own hooks comes in two halves: one makes drafts, and
 * one adopts them once the DSP has answered. */
#pragma once

#include "draft.h"

/* As in DSPModuleOptions. */
typedef struct ModuleRequest {
    const char *use, *id;
    const cJSON *values;
    uint32_t channels, scale, mode;
    uint32_t frame; /* that `scale` is meant for; 0 is the present one */
    double rate, gpb_us;
} ModuleRequest;

bool module_draft_load(Manager *manager, Task *task, ModuleType *type, const ModuleRequest *request,
                       Drafts *drafts, Problem *problem);
bool module_adopt_load(Manager *manager, Drafts *drafts, Problem *problem);

bool module_draft_value(Drafts *drafts, Module *module, const char *path, const cJSON *value,
                        Problem *problem);
bool module_draft_mode(Drafts *drafts, Module *module, uint32_t mode, Problem *problem);

/* For the modules of one task. Goes through admission. */
bool module_adopt_designs(Manager *manager, Drafts *drafts, Problem *problem);

/* Gives the last module of its task an earlier place, before it is connected. */
void module_move(Module *module, size_t index);

void module_unload(Manager *manager, Module *module);

bool module_set_skip_count(Manager *manager, Module *module, int32_t count, Problem *problem);

bool module_set_counted(Manager *manager, Module *module, bool counted, Problem *problem);

/* Drafts a new instance of each module that needs one before this task runs again. */
bool module_draft_renewals(Manager *manager, const Task *task, Drafts *drafts, Problem *problem);

/* Puts the new instances in place for a call that may yet fail. If it returns true, follow it with
 * module_settle_renewals, which keeps them or puts the old ones back, and returns `keep`. */
bool module_try_renewals(Manager *manager, Drafts *drafts, Problem *problem);
bool module_settle_renewals(Manager *manager, Drafts *drafts, bool keep);
