/* Doing without a sound card that is unplugged or busy, and taking it when it can be had. */
#include "pool.h"

#include "manager/manager.h"

enum {
    /* No event says that a card has come free, or that a sound server is back. */
    LOOK_MS = 500
};

void rack_report_sound_error(Rack *rack, const Problem *problem)
{
    fprintf(stderr, "rtmd: %s\n", problem->text);
    manager_notify(rack->manager, (Notice){.kind = kdspSoundErrorMessage}, "%s", problem->text);
}

/* A sound server that plays into rtmd answers nobody while it waits for rtmd's answer, and a
 * program that is asked for its card may be slow. */
static void use_card(Rack *rack, ErrandStep *work, ErrandStep *then)
{
    uv_timer_stop(&rack->card_timer);
    errand_run(&rack->card_errand, work, then, sound_may_wait(rack->sound));
}

static void resume(void *context)
{
    Rack *rack = context;
    if (rack->reopen_due) {
        rack_reopen_card(rack);
        return;
    }
    rack_resume_clock(rack);
    rack_await_card(rack);
}

static void find(void *context)
{
    Rack *rack = context;
    rack->card_opened = sound_find(rack->sound);
}

static void take_found(void *context)
{
    Rack *rack = context;
    if (rack->card_opened) {
        clock_park(rack->clock);
        sound_take_found(rack->sound);
    }
    resume(rack);
}

static void look(uv_timer_t *timer)
{
    use_card(timer->data, find, take_found);
}

void rack_await_card(Rack *rack)
{
    bool was_missing = rack->card_missing;
    uv_timer_stop(&rack->card_timer);
    if (rack->idling)
        return;
    rack->card_missing = sound_is_missing(rack->sound);
    if (rack->card_missing) {
        uv_timer_start(&rack->card_timer, look, LOOK_MS, 0);
    } else if (was_missing) {
        fputs("rtmd: the sound device is back\n", stderr);
        manager_notify(rack->manager, (Notice){.kind = kdspSoundBackMessage},
                       "the sound device is back");
    }
}

void rack_drop_card(Rack *rack)
{
    Problem problem;
    errand_await(&rack->card_errand);
    clock_park(rack->clock);
    if (sound_drop_gone(rack->sound, &problem))
        rack_report_sound_error(rack, &problem);
    resume(rack);
}

static void rest(void *context)
{
    const Rack *rack = context;
    sound_rest(rack->sound);
}

void rack_rest_card(Rack *rack)
{
    clock_park(rack->clock);
    rack->idling = true;
    use_card(rack, rest, resume);
}

static void reopen(void *context)
{
    Rack *rack = context;
    rack->card_opened = sound_reopen(rack->sound, rack->sound_config.rate, rack->sound_config.frame,
                                     &rack->card_problem);
}

static void take_reopened(void *context)
{
    Rack *rack = context;
    if (!rack->card_opened)
        rack_report_sound_error(rack, &rack->card_problem);
    resume(rack);
}

void rack_reopen_card(Rack *rack)
{
    rack->sound_stuck = rack->idling = false;
    rack->reopen_due = rack->card_errand.running;
    if (rack->reopen_due)
        return;
    clock_park(rack->clock);
    use_card(rack, reopen, take_reopened);
}
