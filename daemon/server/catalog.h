/* The catalog: finding a module's file, and having a short-lived rtm-dsp describe it. */
#pragma once

#include "base/child.h"
#include "base/list.h"
#include "manager/model/module_type.h"

#include <uv.h>

typedef struct Catalog {
    uv_loop_t *loop;
    const Executable *dsp_program;
    List entries; /* the most recently used last */
    uint32_t last_number;
} Catalog;

/* Someone who waits for a module's type. */
typedef struct Lookup {
    Link link;
    /* `type` is NULL on failure. Add one to its `users` to keep it. */
    void (*on_done)(struct Lookup *lookup, ModuleType *type, const Problem *problem);
} Lookup;

/* May call `on_done` before it returns. */
void catalog_look_up(Catalog *catalog, const char *use, Lookup *lookup);

/* Lookups that are still waiting are forgotten. */
void catalog_close(Catalog *catalog);
