/* Drafts: what a module is to become, while the DSP runs its hooks. The model is untouched until
 * the answers are in and the drafts are adopted. */
#pragma once

#include "manager/model/lookup.h"

typedef struct Draft {
    Module *module;
    bool is_new;       /* the module is in no task yet, and goes with the draft */
    bool needs_setup;  /* it is of a new instance, and not just a new design */
    bool needs_design; /* with neither, only its bypass or mute changes */
    bool has_slot;     /* of its own, for that instance */
    bool adopted;
    Instance instance;
    Design design;
    Learning learning;
    Shape *shapes;
    double declared_ns; /* the descriptor's estimate */

    uint32_t answers; /* from its shards so far, which are merged */
    DesignReply answer;
} Draft;

typedef ARRAY(Draft) Drafts;

/* A draft of the same module with a copy of its values, or the one that `drafts` already has. The
 * pointer lasts until the next is added. A module that is lost is refused. */
Draft *draft_for(Drafts *drafts, Module *module, Problem *problem);

/* Makes it a draft of a new instance, scaled for `gear`. */
bool draft_scale(Manager *manager, Draft *draft, Gear gear, Problem *problem);

/* Adds a draft of the instance that the module has, for a DSP that has lost it. */
bool draft_again(Drafts *drafts, Module *module, Problem *problem);

/* Whether that was answered with the same sections as before. */
bool draft_matches_module(const Draft *draft);

/* Looks up the descriptor's estimate for the draft's scale and mode. */
bool draft_estimate(Draft *draft, Problem *problem);

/* Takes in the reply for one of its shards, which is not to be trusted. */
void draft_answer(const Manager *manager, Draft *draft, const Shard *shard, const void *reply,
                  size_t bytes);

/* Whether every hook succeeded, and with sections that can exist. */
bool drafts_check(const Manager *manager, const Drafts *drafts, Problem *problem);

/* Swaps each draft with its module. Doing so again undoes it. */
void drafts_exchange(Manager *manager, Drafts *drafts);

/* Passes the hooks' warnings on. */
void drafts_warn(const Manager *manager, const Drafts *drafts);

/* Frees what the drafts hold: what was not adopted, or what it replaced. */
void drafts_free(Manager *manager, Drafts *drafts);

/* A module and its instances begin in drafts, and end here if they are never adopted. */
void module_retire_instance(Manager *manager, uint32_t slot);
void module_free(Module *module);
