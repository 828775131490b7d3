#include "rtmd.h"

#include "allocator.h"
#include "children.h"
#include "clock.h"
#include "machine.h"
#include "manager/manager.h"
#include "shelf.h"
#include "target.h"

#include <sys/eventfd.h>

enum {
    MAX_ROUNDS = 10000,
    FILES_LOOKED_AT = 32,
};

/* The sum of the lowest free descriptors, which any that is left open among them raises. */
static int sum_free_files(void)
{
    int files[FILES_LOOKED_AT];
    int sum = 0;
    for (size_t i = 0; i < FILES_LOOKED_AT; i++)
        sum += files[i] = eventfd(0, EFD_CLOEXEC);
    for (size_t i = 0; i < FILES_LOOKED_AT; i++)
        close(files[i]);
    return sum;
}

static bool end_a_wait(Rtmd *rtmd)
{
    EACH_DSP (dsp, &rtmd->pool) {
        if (uv_is_active((uv_handle_t *)&dsp->timer)) {
            uv_timer_stop(&dsp->timer);
            dsp->timer.timer_cb(&dsp->timer);
            return true;
        }
    }
    return false;
}

static bool end_a_connection(Connection *connection)
{
    if (!connection->cable)
        return false;
    Channel *channel = connection->peer->channel;
    if (channel && !channel->ended && !connection->cable->shut)
        return false;
    cable_close(connection->cable);
    connection->cable = NULL;
    if (channel) {
        channel->ended = true;
        channel->on_change(channel->context);
    }
    return true;
}

static bool run_round(Rtmd *rtmd)
{
    bool busy = false;
    for (size_t i = 0; i < RTMD_CLIENTS; i++)
        busy |= end_a_connection(&rtmd->connections[i]);
    if (busy || children_attend() || machine_work())
        return true;
    if (!uv_is_active((uv_handle_t *)&rtmd->server.idle) && !rtmd->transport.clock->news)
        return end_a_wait(rtmd);
    uv_run(&rtmd->loop, UV_RUN_NOWAIT);
    return true;
}

/* False if it stops. */
static bool run_to_rest(Rtmd *rtmd)
{
    for (size_t round = 0; !rtmd->server.stopping && run_round(rtmd); round++)
        require(round < MAX_ROUNDS, "rtmd never comes to rest");
    require(rtmd->server.stopping ||
                (pool_is_ready(&rtmd->pool) && !rtmd->server.queue.waiting.first),
            "rtmd is stuck");
    return !rtmd->server.stopping;
}

void rtmd_settle(Rtmd *rtmd)
{
    require(run_to_rest(rtmd), "%s", rtmd->server.failure.text);
}

void rtmd_open(Rtmd *rtmd, bool stepped)
{
    require(rtmd_try_open(rtmd, stepped, 0), "%s", rtmd->server.failure.text);
}

bool rtmd_try_open(Rtmd *rtmd, bool stepped, size_t failing)
{
    static const Executable program = {.path = "rtm-dsp"};
    static const Supervisor nobody = {.socket = -1};
    Server *server = &rtmd->server;
    SoundConfig sound = {"null", "null", 48000, 480, 2, .stepped = stepped};
    shelf_open();
    memset(rtmd, 0, sizeof *rtmd);
    require(uv_loop_init(&rtmd->loop) == 0, "no event loop");
    rtmd->held_before = allocator_held();
    rtmd->free_file_before = sum_free_files();
    if (failing)
        allocator_fail(failing);
    server_open(server, &rtmd->loop, &rtmd->pool, &program, &nobody, -1);
    server->manager =
        manager_new(&(ManagerConfig){.gear = {sound.rate, sound.frame, sound.channels},
                                     .dsp_count = RTMD_DSPS,
                                     .cache_bytes = 32 << 10,
                                     .memory_limit = 1 << 30,
                                     .overhead_ns = CLOCK_FIRST_OVERHEAD_NS,
                                     .notify = server_notify,
                                     .context = server,
                                     .share = block_share,
                                     .share_fifo = block_share_fifo});
    if (!server->manager)
        return problem_no_memory(&server->failure);
    server->services.sound = rtmd->transport.sound = sound_open(&sound, &server->failure);
    if (!rtmd->transport.sound)
        return false;
    rtmd->pool = (Pool){.loop = &rtmd->loop,
                        .manager = server->manager,
                        .transport = &rtmd->transport,
                        .program = &program,
                        .listener = server_pool_listener(server)};
    keeper_open(&server->services.keeper, &rtmd->loop, server->manager, "disk");
    return pool_open(&rtmd->pool, &server->failure) && run_to_rest(rtmd);
}

static void check_books(Rtmd *rtmd)
{
    Manager *manager = rtmd->server.manager;
    require(manager->clients.count == 0, "a client has outlasted its connection");
    require(children_count_instances() >= manager->instances || rtmd->pool.resets > 0,
            "the DSPs lack an instance");
    require(manager->instances > 0 || children_count_instances() == 0, "an instance was left");
}

static void empty_manager(Rtmd *rtmd)
{
    Manager *manager = rtmd->server.manager;
    manager_empty(manager);
    rtmd->pool.manager = manager;
    pool_free_old_blocks(&rtmd->pool);
    require(manager->memory == 0 && manager->instances == 0 && manager->blocks.count == 0,
            "%zu bytes, %zu instances and %zu blocks", manager->memory, manager->instances,
            manager->blocks.count);
}

void rtmd_close(Rtmd *rtmd)
{
    Problem problem;
    Manager *manager = rtmd->server.manager;
    if (!rtmd->server.failure.code) {
        for (size_t i = 0; i < RTMD_CLIENTS; i++)
            rtmd_hang_up(rtmd, i);
        check_books(rtmd);
    }
    keeper_close(&rtmd->server.services.keeper);
    pool_close(&rtmd->pool);
    sound_close(rtmd->transport.sound, &problem);
    server_close(&rtmd->server);
    if (manager)
        empty_manager(rtmd);
    catalog_close(&rtmd->server.services.catalog);
    if (manager)
        manager_free(manager);
    /* The first run ends at once if rtmd stopped the loop from outside it. */
    while (uv_run(&rtmd->loop, UV_RUN_DEFAULT))
        continue;
    require(allocator_held() == rtmd->held_before, "%zu bytes have leaked",
            allocator_held() - rtmd->held_before);
    require(sum_free_files() == rtmd->free_file_before, "a descriptor has leaked");
    require(uv_loop_close(&rtmd->loop) == 0, "a handle is still open");
}

void rtmd_connect(Rtmd *rtmd, size_t client)
{
    Connection *connection = &rtmd->connections[client];
    if (connection->cable)
        return;
    connection->cable = cable_open();
    connection->peer = server_admit(&rtmd->server, connection->cable->file, &(Problem){0});
}

void rtmd_hang_up(Rtmd *rtmd, size_t client)
{
    if (rtmd->connections[client].cable)
        rtmd->connections[client].cable->shut = true;
    rtmd_settle(rtmd);
}

void rtmd_send(Rtmd *rtmd, size_t client, const char *line, size_t length)
{
    Channel *channel = rtmd->connections[client].peer->channel;
    cable_say(channel, line, length);
    cable_say(channel, "\n", 1);
    if (!channel->ended)
        channel->on_change(channel->context);
    rtmd_settle(rtmd);
}
