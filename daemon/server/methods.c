#include "methods.h"

const Method *methods_find(const char *name)
{
    static const Method *const tables[] = {
        client_methods,  device_methods, task_methods, module_methods,
        section_methods, fifo_methods,   NULL};
    for (size_t i = 0; tables[i]; i++)
        for (const Method *method = tables[i]; method->name; method++)
            if (strcmp(method->name, name) == 0)
                return method;
    return NULL;
}
