/* Doing without a sound card that is unplugged or busy, and taking it when it can be had. */
#include "dsp.h"

#include "manager/manager.h"

enum {
    /* No event says that a card has come free, or that a sound server is back. */
    LOOK_MS = 500
};

void dsp_report_sound_error(Dsp *dsp, const Problem *problem)
{
    fprintf(stderr, "rtmd: %s\n", problem->text);
    manager_notify(dsp->manager, (Notice){.kind = kdspSoundErrorMessage}, "%s", problem->text);
}

static void resume(Dsp *dsp)
{
    if (!dsp->clock_held && !dsp->idling && !dsp->sound_stuck)
        clock_resume(dsp->clock, &dsp->sound_config);
    dsp_await_card(dsp);
}

static void look(uv_timer_t *timer)
{
    Dsp *dsp = timer->data;
    if (!sound_find(dsp->sound)) {
        dsp_await_card(dsp);
        return;
    }
    clock_park(dsp->clock);
    sound_take_found(dsp->sound);
    resume(dsp);
    if (sound_is_missing(dsp->sound))
        return;
    fputs("rtmd: the sound device is back\n", stderr);
    manager_notify(dsp->manager, (Notice){.kind = kdspSoundBackMessage},
                   "the sound device is back");
}

void dsp_await_card(Dsp *dsp)
{
    if (sound_is_missing(dsp->sound))
        uv_timer_start(&dsp->card_timer, look, LOOK_MS, 0);
    else
        uv_timer_stop(&dsp->card_timer);
}

void dsp_drop_card(Dsp *dsp)
{
    Problem problem;
    clock_park(dsp->clock);
    if (sound_drop_gone(dsp->sound, &problem))
        dsp_report_sound_error(dsp, &problem);
    resume(dsp);
}

void dsp_reopen_card(Dsp *dsp)
{
    Problem problem;
    clock_park(dsp->clock);
    dsp->sound_stuck = dsp->idling = false;
    if (!sound_reopen(dsp->sound, dsp->sound_config.rate, dsp->sound_config.frame, &problem))
        dsp_report_sound_error(dsp, &problem);
    resume(dsp);
}
