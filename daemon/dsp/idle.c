/* Stops the frame clock and gives up the sound card while nothing needs them. */
#include "dsp.h"

#include "manager/manager.h"
#include "manager/rest.h"

enum {
    QUIET_SECONDS = 3
};

void dsp_consider_idling(Dsp *dsp)
{
    double tail_seconds = 0;
    uint64_t frame = clock_frames(dsp->clock);
    if (dsp->idling || dsp->card_errand.running || !sound_can_rest(dsp->sound))
        return;
    if (!rest_is_allowed(dsp->manager, &tail_seconds) || !dsp_is_ready(dsp) || dsp->clock_held)
        dsp->needed_frame = frame;

    /* A loop or a plugin may ring for longer than it says, so the output must be quiet too. */
    double frame_rate = (double)dsp->sound_config.rate / dsp->sound_config.frame;
    if ((double)(frame - dsp->needed_frame) < (QUIET_SECONDS + tail_seconds) * frame_rate ||
        (double)frame - (double)clock_last_audible_frame(dsp->clock) < QUIET_SECONDS * frame_rate)
        return;
    dsp_rest_card(dsp);
}

void dsp_end_idling(Dsp *dsp)
{
    dsp->needed_frame = clock_frames(dsp->clock);
    if (dsp->idling)
        dsp_reopen_card(dsp);
}
