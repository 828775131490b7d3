/* The methods of docs/reference/protocol.md. Each file of them has its own table, which ends with
 * no name. */
#pragma once

#include "device/sound.h"
#include "keeper.h"
#include "steps.h"

/* What methods use beside the manager and the pool. */
struct Services {
    Catalog catalog;
    Keeper keeper;
    Steps steps;
    const Sound *sound;
};

/* For a Method's `changes`. */
enum {
    LOOKS = false,
    CHANGES = true
};

extern const Method client_methods[], device_methods[], task_methods[], build_methods[],
    module_methods[], section_methods[], fifo_methods[];
