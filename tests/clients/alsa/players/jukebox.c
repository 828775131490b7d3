/* Plays the files in its arguments. Its keys are space to pause or go on, 0 to go back to the
 * start, and q to quit. */
#include "jukebox.h"

#include <poll.h>
#include <sndfile.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    /* Both libraries drop their buffer when they close, so silence must push the sound through. */
    TAIL = 8192
};

static SNDFILE *file;
static atomic_bool rewinding;
static atomic_size_t past_the_end;

void jukebox_fail(const char *why)
{
    fprintf(stderr, "jukebox: %s\n", why);
    exit(1);
}

void jukebox_fill(int16_t *samples, size_t count)
{
    if (atomic_exchange(&rewinding, false))
        sf_seek(file, 0, SEEK_SET);
    memset(samples, 0, count * 2 * sizeof *samples);
    past_the_end += count - (size_t)sf_readf_short(file, samples, (sf_count_t)count);
}

static char key_take(void)
{
    char key = 0;
    bool waits = poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, 10) > 0;
    return waits && read(STDIN_FILENO, &key, 1) != 1 ? 'q' : key;
}

/* False if the user quit. */
static bool track_play(const char *path)
{
    SF_INFO info = {0};
    bool paused = false;
    char key = 0;
    file = sf_open(path, SFM_READ, &info);
    if (!file)
        jukebox_fail(sf_strerror(NULL));
    past_the_end = 0;
    device_open(info.samplerate);
    device_pause(false);
    while (past_the_end < TAIL && (key = key_take()) != 'q') {
        if (key == ' ')
            device_pause(paused = !paused);
        if (key == '0')
            rewinding = true;
    }
    device_close();
    sf_close(file);
    return key != 'q';
}

int main(int count, char **paths)
{
    for (int i = 1; i < count && track_play(paths[i]); i++)
        continue;
    return 0;
}
