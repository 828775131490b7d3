/* rtmd: the host. It holds the truth about clients, tasks, memory and GPB, and owns the sound
 * device. */
#include "base/descriptors.h"
#include "clock/transport.h"
#include "manager/manager.h"
#include "options.h"
#include "server/module_path.h"
#include "server/server.h"

#include <wire/locate.h>

#include <fcntl.h>

typedef struct Daemon {
    Supervisor supervisor;
    Options options;
    uv_loop_t loop;
    uv_signal_t signals[3];
    Executable dsp_program;
    Transport transport;
    Pool pool;
    Server server;
} Daemon;

static void on_signal(uv_signal_t *handle, int number)
{
    (void)number;
    server_stop(handle->data, NULL);
}

static void catch_signals(Daemon *daemon)
{
    static const int numbers[] = {SIGTERM, SIGINT, SIGHUP};
    signal(SIGPIPE, SIG_IGN);
    /* A limit on file size is then reported like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction inherited;
        sigaction(numbers[i], NULL, &inherited);
        uv_signal_init(&daemon->loop, &daemon->signals[i]);
        daemon->signals[i].data = &daemon->server;
        if (numbers[i] != SIGHUP || inherited.sa_handler != SIG_IGN)
            uv_signal_start(&daemon->signals[i], on_signal, numbers[i]);
    }
}

/* Closing a handle makes its signal fatal again, and timeout(1), for one, sends SIGTERM twice. */
static void release_signals(Daemon *daemon)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    for (size_t i = 0; i < sizeof daemon->signals / sizeof *daemon->signals; i++) {
        int number = daemon->signals[i].signum;
        uv_close((uv_handle_t *)&daemon->signals[i], NULL);
        if (number)
            signal(number, SIG_IGN);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* Of the machine, or of the control group where libuv finds a lower limit; 0 stands for none. */
static uint64_t memory_size(void)
{
    uint64_t total = uv_get_total_memory();
    uint64_t allowed = uv_get_constrained_memory();
    return allowed > 0 && allowed < total ? allowed : total;
}

static Manager *make_manager(Daemon *daemon)
{
    const Options *options = &daemon->options;
    ManagerConfig config = {
        .gear = {options->sound.rate, options->sound.frame, options->sound.channels},
        .dsp_count = options->dsps,
        .cache_bytes = options->cache,
        .memory_limit = (size_t)(memory_size() / 2),
        .overhead_ns = options->sound.stepped ? 0 : CLOCK_FIRST_OVERHEAD_NS,
        .unlimited = options->unlimited,
        .notify = server_notify,
        .context = &daemon->server,
        .share = block_share,
        .share_fifo = block_share_fifo,
    };
    return manager_new(&config);
}

/* NULL if there is none. */
static const char *state_folder(const Options *options, char folder[PATH_MAX])
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    if (options->state_dir || options->private_socket >= 0)
        return options->state_dir;
    if (state && *state == '/')
        snprintf(folder, PATH_MAX, "%s/rtm", state);
    else if (home && *home)
        snprintf(folder, PATH_MAX, "%s/.local/state/rtm", home);
    else
        return NULL;
    return folder;
}

static bool open_socket(Daemon *daemon, Problem *problem)
{
    const Options *options = &daemon->options;
    Server *server = &daemon->server;
    if (!gate_open(&server->gate, options->group, problem))
        return false;
    if (daemon->supervisor.socket >= 0)
        return listener_adopt(&server->listener, daemon->supervisor.socket, problem);
    return (!options->socket && options->private_socket >= 0) ||
           listener_open(&server->listener, options->socket, &server->gate, problem);
}

static bool start(Daemon *daemon, Problem *problem)
{
    const Options *options = &daemon->options;
    Server *server = &daemon->server;
    Pool *pool = &daemon->pool;
    if (!locate_part("/proc/self/exe", RTM_BIN_DIR, "../dspos/rtm-dsp", RTM_DSP_DIR "/rtm-dsp",
                     daemon->dsp_program.path))
        return problem_set(problem, kdspSystemError,
                           "cannot find rtm-dsp, which belongs in " RTM_DSP_DIR);
    if (!executable_hold(&daemon->dsp_program, problem))
        return false;
    if (!options->sound.stepped && options->dsps > priority_count_cores())
        return problem_set(problem, kdspBadArgument,
                           "--dsps %u needs a core for each, and rtmd may use only %zu; use fewer, "
                           "or --clock stepped",
                           options->dsps, priority_count_cores());
    /* The socket comes first, so that a second daemon leaves the first one's device alone. */
    if (!open_socket(daemon, problem))
        return false;
    server->manager = make_manager(daemon);
    if (!server->manager)
        return problem_no_memory(problem);
    Sound *sound = sound_open(&options->sound, problem);
    if (!sound)
        return false;
    server->services.sound = daemon->transport.sound = sound;
    char hint[256];
    if (sound_mixer_is_silent(sound, hint, sizeof hint))
        fprintf(stderr, "rtmd: %s\n", hint);
    *pool = (Pool){.loop = &daemon->loop,
                   .manager = server->manager,
                   .transport = &daemon->transport,
                   .program = &daemon->dsp_program,
                   .listener = server_pool_listener(server)};
    char folder[PATH_MAX];
    costs_file_open(&pool->costs_file, &daemon->loop, server->manager,
                    state_folder(options, folder));
    keeper_open(&server->services.keeper, &daemon->loop, server->manager,
                state_folder(options, folder));
    return pool_open(pool, problem);
}

/* False if the output could not be completed. */
static bool finish(Daemon *daemon, Problem *problem)
{
    Manager *manager = daemon->server.manager;
    Pool *pool = &daemon->pool;
    listener_close(&daemon->server.listener);
    keeper_close(&daemon->server.services.keeper);
    pool_close(pool);
    bool whole = sound_close(daemon->transport.sound, problem);
    server_close(&daemon->server);
    if (manager) {
        manager_empty(manager);
        pool->manager = manager;
        pool_free_old_blocks(pool);
    }
    catalog_close(&daemon->server.services.catalog);
    if (manager) {
        costs_file_close(&pool->costs_file);
        manager_free(manager);
    }
    release_signals(daemon);
    return whole;
}

/* Left waiting, they would hear nothing, and make the service manager start rtmd again and again.
 */
static void turn_away_waiting(int listening, const Problem *problem)
{
    Problem told;
    problem_set(&told, kdspNoDaemon, "rtmd could not start: %.990s", problem->text);
    for (int socket = 0; (socket = accept4(listening, NULL, NULL, SOCK_CLOEXEC)) >= 0;)
        peer_turn_away(socket, &told);
}

static int report(const Daemon *daemon, const Problem *problem)
{
    if (daemon->supervisor.socket >= 0 && !daemon->server.serving)
        turn_away_waiting(daemon->supervisor.socket, problem);
    if (daemon->options.private_socket >= 0 && !daemon->server.serving)
        peer_turn_away(daemon->options.private_socket, problem);
    else
        fprintf(stderr, "rtmd: %s\n", problem->text);
    return problem->code == kdspBadArgument ? 2 : 1;
}

static int run(Daemon *daemon)
{
    Server *server = &daemon->server;
    descriptors_raise_limit();
    if (daemon->options.private_socket >= 0)
        fcntl(daemon->options.private_socket, F_SETFD, FD_CLOEXEC);
    catch_signals(daemon);
    server_open(server, &daemon->loop, &daemon->pool, &daemon->dsp_program, &daemon->supervisor,
                daemon->options.private_socket);
    if (start(daemon, &server->failure))
        while (!server->stopping)
            uv_run(&daemon->loop, UV_RUN_ONCE);

    int status = server->failure.code ? report(daemon, &server->failure) : 0;
    if (daemon->options.private_socket < 0)
        supervisor_tell(&daemon->supervisor, "STOPPING=1");
    /* It is closed with the listener. */
    daemon->supervisor.socket = -1;
    Problem problem;
    if (!finish(daemon, &problem))
        status = report(daemon, &problem);
    uv_run(&daemon->loop, UV_RUN_DEFAULT);
    uv_loop_close(&daemon->loop);
    return status;
}

static int obey(Daemon *daemon, int argc, char **argv)
{
    Options *options = &daemon->options;
    Problem problem;
    options->private_socket = -1;
    if (!supervisor_open(&daemon->supervisor, &problem) ||
        !options_parse(options, argc, argv, &problem) ||
        !module_path_confine(options->files, &problem))
        return report(daemon, &problem);
    if (options->help)
        options_print_help();
    else if (options->version)
        puts("rtmd " RTM_VERSION);
    if (options->help || options->version)
        return fflush(stdout) != 0;
    descriptors_fill_standard();
    int result = uv_loop_init(&daemon->loop);
    if (result != 0) {
        problem_set(&problem, kdspSystemError, "cannot start the event loop: %s",
                    uv_strerror(result));
        return report(daemon, &problem);
    }
    return run(daemon);
}

int main(int argc, char **argv)
{
    static Daemon daemon;
    int status = obey(&daemon, argc, argv);
    options_free(&daemon.options);
    return status;
}
