#include "card.h"

#include "support/test.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

enum {
    NAP_US = 10000,
    MOST_NAPS = 1000,
};

/* Where in sysfs the unplugged card's device and driver are. */
static char unplugged_device[PATH_MAX], unplugged_driver[PATH_MAX];

void nap_for(const char *what, unsigned *naps)
{
    if (++*naps > MOST_NAPS)
        fail_test("waited in vain for %s", what);
    usleep(NAP_US);
}

Field stream_field(const char *stream, const char *file, const char *name)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "/proc/asound/%s/sub0/%s", stream, file);
    FILE *lines = fopen(path, "r");
    if (!lines)
        return (Field){""};
    Field key;
    Field value;
    bool found = false;
    while (!found && fscanf(lines, " %63[^: ] : %63s%*[^\n]", key.text, value.text) == 2)
        found = strcmp(key.text, name) == 0;
    fclose(lines);
    return found ? value : (Field){""};
}

bool stream_is_open(const char *stream)
{
    return *stream_field(stream, "status", "state").text;
}

void stream_await_running(const char *stream)
{
    for (unsigned naps = 0; strcmp(stream_field(stream, "status", "state").text, "RUNNING") != 0;)
        nap_for(stream, &naps);
}

void sysfs_write(const char *folder, const char *name, const char *text)
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0 || write(file, text, strlen(text)) < 0)
        fail_test("cannot write %s to %s: %s", text, path, strerror(errno));
    close(file);
}

static void card_locate(const char *card, const char *link, char found[PATH_MAX])
{
    char path[PATH_MAX];
    char numbered[16] = "";
    snprintf(path, sizeof path, "/proc/asound/%s", card);
    assert_true(readlink(path, numbered, sizeof numbered - 1) > 0);
    snprintf(path, sizeof path, "/sys/class/sound/%s/%s", numbered, link);
    assert_non_null(realpath(path, found));
}

void card_unplug(const char *card)
{
    card_locate(card, "device", unplugged_device);
    card_locate(card, "device/driver", unplugged_driver);
    sysfs_write(unplugged_driver, "unbind", basename(unplugged_device));
}

void card_replug(void)
{
    if (*unplugged_driver)
        sysfs_write(unplugged_driver, "bind", basename(unplugged_device));
    *unplugged_driver = '\0';
}

void machine_suspend(void)
{
    /* The kernel would spin for as long as this delay. */
    sysfs_write("/sys/module/suspend/parameters", "pm_test_delay", "0");
    sysfs_write("/sys/power", "pm_test", "devices");
    sysfs_write("/sys/power", "state", "freeze");
}
