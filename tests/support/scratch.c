#include "scratch.h"

#include "test.h"

#include <dirent.h>
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Path {
    struct Path *next;
    char text[];
} Path;

/* Not under $TMPDIR, which may be too long for a socket's address. */
static const char pattern[] = "/tmp/rtm-test-XXXXXX";
static char folder[sizeof pattern];
static Path *paths;

/* Puts the programs and ALSA plugins that scripts/test has unpacked ahead of the machine's. */
static void unpacked_programs_find(void)
{
    static const char first[] = BUILD_DIR "/unpacked/bin:";
    static const char plugins[] = BUILD_DIR "/unpacked/lib/alsa-lib";
    if (scratch_exists(plugins))
        setenv("ALSA_PLUGIN_DIR", plugins, 1);

    const char *path = getenv("PATH");
    char *longer = NULL;
    if (!path || strncmp(path, first, sizeof first - 1) == 0)
        return;
    if (asprintf(&longer, "%s%s", first, path) < 0)
        fail_test("out of memory");
    setenv("PATH", longer, 1);
    free(longer);
}

/* With these gone, clients look for their servers in the scratch folder. */
static void desktop_hide(void)
{
    static const char *const addresses[] = {
        "DISPLAY",         "WAYLAND_DISPLAY",      "PULSE_SERVER", "PULSE_RUNTIME_PATH",
        "PIPEWIRE_REMOTE", "PIPEWIRE_RUNTIME_DIR", "NOTIFY_SOCKET"};
    for (size_t i = 0; i < sizeof addresses / sizeof *addresses; i++)
        unsetenv(addresses[i]);
    /* An rtmd that is refused real-time priority would ask the machine's RealtimeKit. */
    char bus[sizeof folder + 16];
    snprintf(bus, sizeof bus, "unix:path=%s/bus", folder);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", bus, 1);
    setenv("DBUS_SESSION_BUS_ADDRESS", bus, 1);
    /* JACK's sockets are in /dev/shm, under the server's name. */
    setenv("JACK_DEFAULT_SERVER", strrchr(folder, '/') + 1, 1);
    setenv("JACK_NO_START_SERVER", "1", 1);
}

int scratch_setup(void **state)
{
    static const char *const homes[] = {"HOME",          "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME",
                                        "XDG_DATA_HOME", "XDG_STATE_HOME",  "XDG_CONFIG_DIRS"};
    (void)state;
    memcpy(folder, pattern, sizeof pattern);
    if (!mkdtemp(folder) || chdir(folder) != 0)
        return -1;
    for (size_t i = 0; i < sizeof homes / sizeof *homes; i++)
        setenv(homes[i], folder, 1);
    desktop_hide();
    unpacked_programs_find();
    setenv("RTM_SYSTEM_SOCKET", scratch_path("system/socket"), 1);
    return setenv("RTM_SOCKET", scratch_path("socket"), 1);
}

static int entry_remove(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

int scratch_teardown(void **state)
{
    (void)state;
    while (paths) {
        Path *next = paths->next;
        free(paths);
        paths = next;
    }
    if (chdir("/") != 0)
        return -1;
    /* FTW_MOUNT would pass over files on an overlay, where their device is not their folder's. */
    return nftw(folder, entry_remove, 16, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    size_t size = sizeof folder + strlen(name) + 1;
    Path *path = malloc(sizeof *path + size);
    if (!path)
        fail_test("out of memory");
    snprintf(path->text, size, "%s/%s", folder, name);
    path->next = paths;
    paths = path;
    return path->text;
}

void scratch_write(const char *name, const char *text)
{
    scratch_write_bytes(name, text, strlen(text));
}

void scratch_write_bytes(const char *name, const void *data, size_t bytes)
{
    FILE *file = fopen(name, "wbe");
    if (!file)
        fail_test("cannot create %s: %s", name, strerror(errno));
    assert_int_equal(fwrite(data, 1, bytes, file), bytes);
    assert_int_equal(fclose(file), 0);
}

char *scratch_read(const char *name, size_t *bytes)
{
    struct stat status;
    FILE *file = fopen(name, "rbe");
    if (!file || fstat(fileno(file), &status) != 0)
        fail_test("cannot read %s: %s", name, strerror(errno));
    char *data = calloc((size_t)status.st_size + 1, 1);
    if (!data)
        fail_test("out of memory");
    size_t length = fread(data, 1, (size_t)status.st_size, file);
    fclose(file);
    if (bytes)
        *bytes = length;
    return data;
}

bool scratch_exists(const char *name)
{
    struct stat status;
    return lstat(name, &status) == 0;
}

size_t scratch_count(void)
{
    DIR *listing = opendir(folder);
    if (!listing)
        fail_test("cannot list %s: %s", folder, strerror(errno));
    size_t count = 0;
    while (readdir(listing))
        count++;
    closedir(listing);
    return count - 2;
}
