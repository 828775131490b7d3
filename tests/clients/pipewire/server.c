#include "server.h"

#include "support/scratch.h"
#include "support/test.h"

#include <poll.h>
#include <signal.h>
#include <sys/stat.h>

enum {
    MOST_LOOKS = 400,
    LOOK_MS = 50,
};

#define COMMON                                                              \
    "context.spa-libs = {\n"                                                \
    "  audio.convert.* = audioconvert/libspa-audioconvert\n"                \
    "  api.alsa.* = alsa/libspa-alsa\n"                                     \
    "  support.* = support/libspa-support\n"                                \
    "}\n"                                                                   \
    "context.modules = [\n"                                                 \
    "  { name = libpipewire-module-rt, flags = [ nofail ]\n"                \
    "    args = { rt.prio = 10, rt.time.soft = -1, rt.time.hard = -1 } }\n" \
    "  { name = libpipewire-module-protocol-native }\n"                     \
    "  { name = libpipewire-module-client-node }\n"                         \
    "  { name = libpipewire-module-metadata }\n"                            \
    "  { name = libpipewire-module-adapter }\n"

static const char client_conf[] = "context.properties = { support.dbus = false }\n" COMMON "]\n";

static const char server_conf[] =
    "context.properties = {\n"
    "  core.daemon = true, core.name = pipewire-test, support.dbus = false\n"
    "  default.clock.rate = 48000, default.clock.quantum = 2048\n"
    "  default.clock.min-quantum = 2048, default.clock.max-quantum = 8192\n"
    "}\n" COMMON "  { name = libpipewire-module-access }\n"
    "  { name = libpipewire-module-spa-node-factory }\n"
    "  { name = libpipewire-module-link-factory }\n"
    "  { name = libpipewire-module-session-manager }\n"
    "]\n"
    "context.objects = [\n"
    "  { factory = spa-node-factory\n"
    "    args = { factory.name = support.node.driver, node.name = Dummy-Driver\n"
    "             node.group = pipewire.dummy, priority.driver = 20000 } }\n"
    "]\n";

/* WirePlumber's policy makes this itself from 0.5 on. */
static const char metadata_conf[] =
    "context.objects = [ { factory = metadata, args = { metadata.name = default } } ]\n";

void pipewire_prepare(void)
{
    mkdir(scratch_path("pw"), 0700);
    mkdir(scratch_path("pw/pipewire.conf.d"), 0700);
    scratch_write("pw/client.conf", client_conf);
    scratch_write("pw/client-rt.conf", client_conf);
    scratch_write("pw/pipewire.conf", server_conf);
    setenv("PIPEWIRE_CONFIG_DIR", scratch_path("pw"), 1);
    setenv("PIPEWIRE_RUNTIME_DIR", scratch_path("pw"), 1);
    setenv("PIPEWIRE_REMOTE", "pipewire-test", 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    unsetenv("PIPEWIRE_CONFIG_NAME");
    unsetenv("PIPEWIRE_CORE");
}

void pipewire_await(const char *name, const char *text)
{
    for (int i = 0; i < MOST_LOOKS; i++) {
        Process dump;
        process_run(&dump, ARGV("pw-dump", name));
        bool found = strstr(dump.out.text, text) != NULL;
        process_free(&dump);
        if (found)
            return;
        poll(NULL, 0, LOOK_MS);
    }
    fail_test("PipeWire's \"%s\" never showed %s", name ? name : "graph", text);
}

/* They came with 0.5. */
static bool wireplumber_has_profiles(void)
{
    Process help;
    process_run(&help, ARGV("wireplumber", "--help"));
    bool has_profiles = strstr(help.out.text, "--profile") != NULL;
    process_free(&help);
    return has_profiles;
}

void pipewire_start(PipeWireServer *server, const char *snippet)
{
    bool has_profiles = wireplumber_has_profiles();
    pipewire_prepare();
    scratch_write("pw/pipewire.conf.d/metadata.conf", has_profiles ? "{}" : metadata_conf);
    scratch_write("pw/pipewire.conf.d/test.conf", snippet ? snippet : "{}");
    process_start(&server->daemon, ARGV("pipewire"));
    pipewire_await("Dummy-Driver", "node.name");
    /* It links nodes, and opens no device. */
    process_start(&server->policy,
                  ARGV("env", "-u", "PIPEWIRE_CONFIG_DIR", "wireplumber",
                       has_profiles ? "--profile=policy" : "--config-file=policy.conf"));
}

static void end(Process *process)
{
    if (process->pid)
        process_stop(process, SIGTERM);
    process_free(process);
}

void pipewire_stop(PipeWireServer *server)
{
    end(&server->policy);
    end(&server->daemon);
    *server = (PipeWireServer){0};
}
