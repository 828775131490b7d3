/* What the service thread holds. That thread does all the work that a frame must not. */
#pragma once

#include "instance.h"

typedef struct Service {
    SharedState *shared;
    Engine *engines[LIST_COUNT];
    Library *libraries;
    HelloReply hello;
    size_t changes_out; /* that the engines have not handed back */
    Tables tables;
    uint32_t mapped_bytes[MAX_BLOCKS]; /* 0 for a block that is not shared */
} Service;

static inline Instance *service_instance(const Service *service, uint32_t slot)
{
    return (Instance *)service->tables.runners[slot];
}
