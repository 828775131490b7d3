/* Instances of modules, and the hooks that run off the real-time thread. */
#pragma once

#include "frame/engine.h"
#include "library.h"
#include "memory.h"

struct Design {
    struct Design *older;
    void *data;
    uint32_t mode;
    Arena arena;
};

typedef struct Instance {
    Runner runner; /* first, so that the table of runners is also the table of instances */
    Library *library;
    SetupCommand request;
    DSPSectionShape *shapes;
    Arena arena;
    bool set_up, separable;
    Design *designs; /* that the engine has been given, newest first */
    Design *waiting;
    const Switches *newest_switches; /* that the engine has, or is about to have */
} Instance;

/* Runs `setup` and the first `design`. NULL, with the cause in `reply`, if either fails. */
Instance *instance_new(Library *library, const SetupCommand *request, const void *settings,
                       size_t bytes, DesignReply *reply);
void instance_free(Instance *instance);

/* Makes a design that waits for CHANGE_DESIGN, or says in `reply` why not. */
void instance_design(Instance *instance, const DesignCommand *request, const void *settings,
                     size_t bytes, DesignReply *reply);
void instance_abandon_design(Instance *instance);

/* Gives up the waiting design, which is to come back through one of the next two. */
Design *instance_take_design(Instance *instance);
void instance_free_design(const Instance *instance, Design *design);

/* After CHANGE_DESIGN: frees the older designs, but for those that the module has kept. */
void instance_adopt_design(Instance *instance, Design *newest, const KeptDesigns *kept);
