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

/* A sound server that plays into rtmd answers nobody while it waits for rtmd's answer. */
static void use_card(Dsp *dsp, ErrandStep *work, ErrandStep *then)
{
    uv_timer_stop(&dsp->card_timer);
    errand_run(&dsp->card_errand, work, then, sound_output_is_server(dsp->sound));
}

static void resume(void *context)
{
    Dsp *dsp = context;
    if (dsp->reopen_due) {
        dsp_reopen_card(dsp);
        return;
    }
    if (!dsp->clock_held && !dsp->idling && !dsp->sound_stuck)
        clock_resume(dsp->clock, &dsp->sound_config);
    dsp_await_card(dsp);
}

static void find(void *context)
{
    Dsp *dsp = context;
    dsp->card_opened = sound_find(dsp->sound);
}

static void take_found(void *context)
{
    Dsp *dsp = context;
    if (dsp->card_opened) {
        clock_park(dsp->clock);
        sound_take_found(dsp->sound);
    }
    resume(dsp);
}

static void look(uv_timer_t *timer)
{
    use_card(timer->data, find, take_found);
}

void dsp_await_card(Dsp *dsp)
{
    bool was_missing = dsp->card_missing;
    uv_timer_stop(&dsp->card_timer);
    if (dsp->idling)
        return;
    dsp->card_missing = sound_is_missing(dsp->sound);
    if (dsp->card_missing) {
        uv_timer_start(&dsp->card_timer, look, LOOK_MS, 0);
    } else if (was_missing) {
        fputs("rtmd: the sound device is back\n", stderr);
        manager_notify(dsp->manager, (Notice){.kind = kdspSoundBackMessage},
                       "the sound device is back");
    }
}

void dsp_drop_card(Dsp *dsp)
{
    Problem problem;
    errand_await(&dsp->card_errand);
    clock_park(dsp->clock);
    if (sound_drop_gone(dsp->sound, &problem))
        dsp_report_sound_error(dsp, &problem);
    resume(dsp);
}

static void rest(void *context)
{
    const Dsp *dsp = context;
    sound_rest(dsp->sound);
}

void dsp_rest_card(Dsp *dsp)
{
    clock_park(dsp->clock);
    dsp->idling = true;
    use_card(dsp, rest, resume);
}

static void reopen(void *context)
{
    Dsp *dsp = context;
    dsp->card_opened = sound_reopen(dsp->sound, dsp->sound_config.rate, dsp->sound_config.frame,
                                    &dsp->card_problem);
}

static void take_reopened(void *context)
{
    Dsp *dsp = context;
    if (!dsp->card_opened)
        dsp_report_sound_error(dsp, &dsp->card_problem);
    resume(dsp);
}

void dsp_reopen_card(Dsp *dsp)
{
    dsp->sound_stuck = dsp->idling = false;
    dsp->reopen_due = dsp->card_errand.running;
    if (dsp->reopen_due)
        return;
    clock_park(dsp->clock);
    use_card(dsp, reopen, take_reopened);
}
