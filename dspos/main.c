/* rtm-dsp: the coprocessor. Only rtmd starts it, with the descriptors that dsp_socket.h names. */
#include "commands.h"
#include "describe.h"
#include "engine_setup.h"
#include "frame/guard.h"
#include "memory.h"
#include "sandbox.h"

#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>

static int describe(const char *path, const char *argument)
{
    sandbox_enter(INHERITED_STATE_FD);
    FILE *out = fdopen(INHERITED_SOCKET_FD, "w");
    if (!out)
        return EXIT_FAILURE;
    describe_module(out, INHERITED_STATE_FD, path, argument);
    return fclose(out) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int serve(size_t cache_bytes)
{
    static Service service;
    service.shared =
        mmap(NULL, sizeof(SharedState), PROT_READ | PROT_WRITE, MAP_SHARED, INHERITED_STATE_FD, 0);
    if (service.shared == MAP_FAILED)
        return EXIT_FAILURE;
    close(INHERITED_STATE_FD);
    memory_prepare();
    service.hello = sandbox_enter(INHERITED_EVENT_FD);
    guard_install(service.shared);
    /* A module that is cut off while it prints must not leave the stream locked. */
    __fsetlocking(stdout, FSETLOCKING_BYCALLER);
    __fsetlocking(stderr, FSETLOCKING_BYCALLER);
    for (ListIndex list = 0; list < LIST_COUNT; list++) {
        service.engines[list] = engine_start(list, service.shared, &service.tables, cache_bytes);
        if (!service.engines[list])
            return EXIT_FAILURE;
    }
    return commands_serve(&service) ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    /* Started by a descriptor, it would go by that number. */
    prctl(PR_SET_NAME, "rtm-dsp");
    /* A hook that hangs would never see the DSP socket close. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    /* Ctrl-C reaches the whole process group, and rtmd still has a frame to finish. */
    signal(SIGINT, SIG_IGN);
    signal(SIGHUP, SIG_IGN);

    /* The engines never return, and modules' destructors must not run under them. */
    if (argc == 4 && strcmp(argv[1], "--describe") == 0)
        _exit(describe(argv[2], argv[3]));
    if (argc == 3 && strcmp(argv[1], "--cache") == 0)
        _exit(serve(strtoul(argv[2], NULL, 10)));
    fputs("rtm-dsp is started by rtmd, and not by hand\n", stderr);
    return 2;
}
