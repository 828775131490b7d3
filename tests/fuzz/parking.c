/* No frame may run while the sound device is being closed and opened, whatever else has ended its
 * own hold on the clock. The device here is opened on another thread, as a sound card is, and takes
 * as long as the test likes. */
#include "mock/children.h"
#include "mock/clock.h"
#include "mock/rtmd.h"
#include "target.h"

#include <semaphore.h>

DECLARE_WRAP(sound_may_wait);
DECLARE_WRAP(sound_reopen);

static Rtmd rtmd;
static sem_t may_open;

bool WRAP(sound_may_wait)(const Sound *sound)
{
    return sound;
}

/* A change of gear opens it on the event loop's thread, and the first DSP crashes just then. */
bool WRAP(sound_reopen)(Sound *sound, uint32_t rate, uint32_t frame, Problem *problem)
{
    if (gettid() == getpid())
        children_crash(rtmd.pool.dsps[0].child);
    else
        sem_wait(&may_open);
    return REAL(sound_reopen)(sound, rate, frame, problem);
}

int main(void)
{
    static const char gear[] = "{\"jsonrpc\": \"2.0\", \"id\": 1, \"method\": \"sound.gear\", "
                               "\"params\": {\"rate\": 44100, \"frame\": 441}}";
    sem_init(&may_open, 0, 0);
    rtmd_open(&rtmd, false);
    rtmd_connect(&rtmd, 0);

    /* The third reset in a row that has no culprit resets the sound device too. */
    for (int i = 0; i < 2; i++) {
        children_crash(rtmd.pool.dsps[0].child);
        rtmd_settle(&rtmd);
    }
    require(!rtmd.transport.clock->parked, "no frames before the change of gear");
    rtmd_send(&rtmd, 0, gear, strlen(gear));
    require(rtmd.pool.manager->gear.rate == 44100, "the gear is unchanged");
    require(rtmd.transport.job.running, "the device is not being opened");
    require(rtmd.transport.clock->parked, "frames run while the device is being opened");

    sem_post(&may_open);
    blocking_job_await(&rtmd.transport.job);
    require(!rtmd.transport.clock->parked, "no frames once the device is open");
    rtmd_close(&rtmd);
    return 0;
}
