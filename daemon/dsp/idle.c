/* Stops the frame clock and gives up the sound card while nothing needs them. */
#include "pool.h"

#include "manager/manager.h"
#include "manager/rest.h"

enum {
    QUIET_SECONDS = 3
};

void rack_consider_idling(Rack *rack)
{
    double tail_seconds = 0;
    uint64_t frame = clock_frames(rack->clock);
    if (rack->idling || rack->card_errand.running || !sound_can_rest(rack->sound))
        return;
    if (!rest_is_allowed(rack->manager, &tail_seconds) || !rack_is_ready(rack) || rack->clock_held)
        rack->needed_frame = frame;

    /* A loop or a plugin may ring for longer than it says, so the output must be quiet too. */
    double frame_rate = (double)rack->sound_config.rate / rack->sound_config.frame;
    if ((double)(frame - rack->needed_frame) < (QUIET_SECONDS + tail_seconds) * frame_rate ||
        (double)frame - (double)clock_last_audible_frame(rack->clock) < QUIET_SECONDS * frame_rate)
        return;
    rack_rest_card(rack);
}

void rack_end_idling(Rack *rack)
{
    rack->needed_frame = clock_frames(rack->clock);
    if (rack->idling)
        rack_reopen_card(rack);
}
