#include "building.h"

#include "manager/dsp_events.h"
#include "methods.h"

/* For `request->number`. A lookup that ends at once must not begin the next, or a long file would
 * overflow the stack. */
enum {
    AWAITING,
    ASKING,
    ANSWERED
};

static void on_looked_up(Lookup *lookup, ModuleType *type, const Problem *problem)
{
    Request *request = (Request *)((char *)lookup - offsetof(Request, lookup));
    if (!type)
        request->problem = *problem;
    request->failed = !builder_add_type(request->builder, type);
    if (request->number == ASKING)
        request->number = ANSWERED;
    else
        building_look_up(request, !request->failed);
}

bool building_look_up(Request *request, bool ready)
{
    request->failed = !ready;
    request->lookup.on_done = on_looked_up;
    while (!request->failed && builder_wanted_use(request->builder)) {
        request->number = ASKING;
        catalog_look_up(&request->queue->services->catalog, builder_wanted_use(request->builder),
                        &request->lookup);
        if (request->number == ASKING) {
            request->number = AWAITING;
            return true;
        }
    }
    request_proceed(request, NULL);
    return true;
}

static bool adopt(Request *request)
{
    return builder_adopt(request->builder, &request->drafts) &&
           request_yield(request, request->start);
}

bool building_go_on(Request *request)
{
    if (!builder_draft(request->builder, &request->drafts))
        return false;
    if (request->drafts.count == 0)
        return builder_connect(request->builder);
    return module_type_check_resets(request->drafts.items[0].module->type,
                                    uv_now(request->pool->loop), &request->problem) &&
           request_run_hooks(request, adopt);
}
