#include "alsa.h"

#include "cards.h"
#include "pcm.h"
#include "pcm_names.h"

#include <wire/shared_state.h>

enum {
    HANDOVER_NS = NS_PER_SECOND,
    HANDOVER_NAP_NS = 10000000,
};

static const snd_pcm_stream_t directions[] = {SND_PCM_STREAM_PLAYBACK, SND_PCM_STREAM_CAPTURE};

static void side_close(AlsaSide *side)
{
    pcm_close(side->pcm);
    pcm_close(side->gone);
    pcm_close(side->found);
    side->pcm = side->gone = side->found = NULL;
}

/* The kernel links only streams that are in the same state. */
static bool streams_link(const Pcm *playback, const Pcm *capture)
{
    snd_pcm_drop(playback->handle);
    snd_pcm_drop(capture->handle);
    return snd_pcm_link(capture->handle, playback->handle) >= 0;
}

static bool share_card(const Pcm *playback, const Pcm *capture)
{
    return playback && capture && playback->card >= 0 && playback->card == capture->card;
}

/* Two cards have two crystals. Whether one card has, or a sound server, only time can tell. */
static bool bond(Alsa *alsa, Pcm *playback, Pcm *capture)
{
    if (share_card(playback, capture)) {
        alsa->bond = streams_link(playback, capture) ? ALSA_LINKED : ALSA_IN_STEP;
        return pcm_adapt(capture, &alsa->config, ADAPTER_STANDS_BY);
    }
    if (!pcm_adapt(capture, &alsa->config, ADAPTER_FOLLOWS))
        return false;
    alsa->bond = ALSA_FOLLOWING;
    alsa->follower = alsa_follower(playback, capture);
    alsa->follower.dormant = playback->card < 0 && capture->card < 0;
    return true;
}

static void describe_playback(Alsa *alsa, const Pcm *playback)
{
    uint32_t channels = playback->signal.channels;
    alsa->plays_to_server = playback->card < 0;
    *alsa->hint = '\0';
    if (channels > 1 && channels < alsa->config.channels)
        snprintf(alsa->hint, sizeof alsa->hint,
                 "the output has only %u channels, so the other %u of --channels %u are not heard",
                 channels, alsa->config.channels - channels, alsa->config.channels);
}

static void side_reserve(AlsaSide *side, int card)
{
    if (side->reservation.card != card)
        reservation_close(&side->reservation);
    if (card >= 0 && !side->reservation.open)
        reservation_open(&side->reservation, card);
}

/* A sound server stays away from the whole of a reserved card, and may need another part of it to
 * serve our other side. So a card that was free is then not reserved. */
static void sides_reserve(Alsa *alsa)
{
    for (size_t i = 0; i < ALSA_SIDES; i++) {
        const Pcm *own = alsa->sides[i].pcm;
        const Pcm *other = alsa->sides[ALSA_SIDES - 1 - i].pcm;
        if (own && (!other || other->card >= 0))
            side_reserve(&alsa->sides[i], own->card);
    }
}

/* For the same reason, a card is asked for only if it is busy. */
static Pcm *side_open(Alsa *alsa, size_t index, Problem *problem)
{
    AlsaSide *side = &alsa->sides[index];
    bool busy = false;
    Pcm *pcm = pcm_open(side->name, directions[index], &alsa->config, &busy, problem);
    if (!busy)
        return pcm;
    side_reserve(side, pcm_name_card(side->name, index == ALSA_PLAYBACK));
    if (reservation_ask(&side->reservation))
        alsa->handover_ns = shared_now() + HANDOVER_NS;
    while (busy && shared_now() < alsa->handover_ns) {
        nanosleep(&(struct timespec){.tv_nsec = HANDOVER_NAP_NS}, NULL);
        pcm = pcm_open(side->name, directions[index], &alsa->config, &busy, problem);
    }
    return pcm;
}

/* What reads ALSA's configuration belongs here: alsa_take_found holds up a side that is running. */
static bool side_find(Alsa *alsa, size_t index, Problem *problem)
{
    AlsaSide *side = &alsa->sides[index];
    if (side->missing)
        side->found = side_open(alsa, index, problem);
    if (side->found && index == ALSA_PLAYBACK)
        alsa->mixer = card_mixer_find(side->found->card, side->found->device);
    return side->found;
}

/* Playback comes first. With implicit feedback, snd-usb-audio gives the second stream the buffer of
 * the first, and capture's is long. */
bool alsa_find(Alsa *alsa)
{
    Problem ignored;
    bool plays = side_find(alsa, ALSA_PLAYBACK, &ignored);
    return side_find(alsa, ALSA_CAPTURE, &ignored) || plays;
}

/* So a card's capture that was open before its playback is opened again. */
static void sides_reorder(Alsa *alsa)
{
    if (!share_card(alsa->sides[ALSA_PLAYBACK].found, alsa->sides[ALSA_CAPTURE].pcm))
        return;
    for (AlsaSide *side = alsa->sides; side < alsa->sides + ALSA_SIDES; side++) {
        side_close(side);
        side->missing = true;
    }
    alsa_find(alsa);
}

void alsa_take_found(Alsa *alsa)
{
    AlsaSide *playing = &alsa->sides[ALSA_PLAYBACK];
    AlsaSide *capturing = &alsa->sides[ALSA_CAPTURE];
    sides_reorder(alsa);
    bool playback_goes_on = playing->pcm && alsa->state == ALSA_RUNNING;
    for (AlsaSide *side = alsa->sides; side < alsa->sides + ALSA_SIDES; side++) {
        side->pcm = side->found ? side->found : side->pcm;
        side->missing &= !side->found;
        side->found = NULL;
    }
    alsa->bond = ALSA_IN_STEP;
    if (playing->pcm && capturing->pcm && !bond(alsa, playing->pcm, capturing->pcm)) {
        side_close(capturing);
        capturing->missing = true;
    }
    if (!playback_goes_on || alsa->bond != ALSA_FOLLOWING)
        alsa->state = ALSA_IDLE;
    if (playing->pcm)
        describe_playback(alsa, playing->pcm);
    sides_reserve(alsa);

    /* A real device can ask for its whole buffer at once, and must not be held back. */
    const Pcm *leader = playing->pcm ? playing->pcm : capturing->pcm;
    if (leader)
        alsa->governor.lead =
            (uint32_t)((uint64_t)leader->buffer * alsa->config.rate / leader->signal.rate);
    alsa_measure(alsa);
}

static void explain(const char *name, bool plays, const Problem *cause, Problem *problem)
{
    char cards[480];
    cards_summarise(plays, cards, sizeof cards);
    problem_set(problem, cause->code,
                "cannot open alsa:%.100s for %s: %.300s; give %s a card (%s), a PCM that `%s -L` "
                "lists, file:PATH or null",
                name, plays ? "playback" : "capture", cause->text, plays ? "--output" : "--input",
                cards, plays ? "aplay" : "arecord");
}

bool alsa_open(Alsa *alsa, const char *playback, const char *capture, const SoundConfig *config,
               Problem *problem)
{
    bool opened = true;
    alsa->config = *config;
    alsa->governor = (Pacer){.rate = config->rate, .frame = config->frame};
    for (size_t i = 0; i < ALSA_SIDES; i++) {
        AlsaSide *side = &alsa->sides[i];
        Problem cause;
        side->name = i == ALSA_PLAYBACK ? playback : capture;
        side->missing = side->name;
        if (side->name && !side_find(alsa, i, &cause) && opened) {
            explain(side->name, i == ALSA_PLAYBACK, &cause, problem);
            opened = false;
        }
    }
    alsa_take_found(alsa);
    return opened;
}

/* A mono device, or mono frames, are adapted to the other side and say nothing of positions. */
Layout alsa_layout(const Alsa *alsa, size_t side)
{
    const Pcm *pcm = alsa->sides[side].pcm;
    uint32_t channels = alsa->config.channels;
    if (!pcm || pcm->signal.channels == 1 || channels == 1)
        return layout_usual(channels);
    Layout own = layout_resize(&pcm->layout, channels);
    /* With no front pair, as on a jack that the card calls "rear", stereo would not be heard. */
    if (layout_find(&own, POSITION_FL) >= 0 && layout_find(&own, POSITION_FR) >= 0)
        return own;
    return channels == 2 ? layout_usual(channels) : layout_none(channels);
}

bool alsa_drop_gone(Alsa *alsa, Problem *problem)
{
    bool dropped = false;
    for (size_t i = ALSA_SIDES; i-- > 0;) {
        AlsaSide *side = &alsa->sides[i];
        /* The other half of the same card may not have been told yet. */
        if (!side->gone &&
            !(side->pcm && snd_pcm_state(side->pcm->handle) == SND_PCM_STATE_DISCONNECTED))
            continue;
        side_close(side);
        reservation_close(&side->reservation);
        side->missing = dropped = true;
        problem_set(problem, kdspSoundDeviceError,
                    "alsa:%.100s has gone; the tasks go on without it until it is back",
                    side->name);
    }
    if (!alsa->sides[ALSA_PLAYBACK].pcm || !alsa->sides[ALSA_CAPTURE].pcm)
        alsa->bond = ALSA_IN_STEP;
    return dropped;
}

void alsa_close(Alsa *alsa)
{
    alsa_play_out(alsa);
    for (AlsaSide *side = alsa->sides; side < alsa->sides + ALSA_SIDES; side++) {
        side_close(side);
        side->missing = false;
    }
    alsa->state = ALSA_IDLE;
    alsa->bond = ALSA_IN_STEP;
    alsa->captured = false;
}

void alsa_give_back(Alsa *alsa)
{
    alsa_close(alsa);
    for (AlsaSide *side = alsa->sides; side < alsa->sides + ALSA_SIDES; side++)
        reservation_close(&side->reservation);
}
