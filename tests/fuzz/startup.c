#include "startup.h"

#include "manager/kept.h"
#include "mock/allocator.h"
#include "mock/machine.h"
#include "target.h"

static void check_serving(const Server *server, size_t nth)
{
    const Manager *manager = server->manager;
    require(server->serving, "allocation %zu: rtmd neither serves nor stops", nth);
    if (!*server->services.keeper.path) {
        require(manager->levels.mute, "allocation %zu: unread, and not muted", nth);
        return;
    }
    char *text = kept_print(manager);
    require(strcmp(text, machine_disk()) == 0, "allocation %zu: it would store %s in place of %s",
            nth, text, machine_disk());
    free(text);
    LIST_EACH (Task, task, &manager->tasks[kdspRealTimeList], link)
        require(!task->keeping.resumes || task->run.active ||
                    task->run.reason == kdspStopNotRestored,
                "allocation %zu: %s is stopped for no reason", nth, task->name);
}

size_t startup_fail_allocations(Rtmd *rtmd)
{
    size_t refused = 0;
    bool failed = true;
    for (size_t nth = 1; failed; nth++) {
        bool serves = rtmd_try_open(rtmd, true, nth);
        failed = allocator_has_failed();
        allocator_fail(0);
        require(serves || (failed && rtmd->server.failure.code), "allocation %zu: %s", nth,
                rtmd->server.failure.text);
        if (serves)
            check_serving(&rtmd->server, nth);
        refused += !serves;
        rtmd_close(rtmd);
    }
    return refused;
}
