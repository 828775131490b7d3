#include "alsa.h"

#include "cards.h"
#include "pcm.h"
#include "pcm_names.h"

#include <wire/futex.h>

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
    alsa->device.output_is_server = playback->card < 0;
    *alsa->device.hint = '\0';
    if (channels > 1 && channels < alsa->config.channels)
        snprintf(alsa->device.hint, sizeof alsa->device.hint,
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
    for (size_t i = 0; i < SOUND_DIRECTIONS; i++) {
        const Pcm *own = alsa->sides[i].pcm;
        const Pcm *other = alsa->sides[SOUND_DIRECTIONS - 1 - i].pcm;
        if (own && (!other || other->card >= 0))
            side_reserve(&alsa->sides[i], own->card);
    }
}

/* For the same reason, a card is asked for only if it is busy. */
static Pcm *side_open(Alsa *alsa, size_t index, Problem *problem)
{
    AlsaSide *side = &alsa->sides[index];
    const char *name = alsa->device.names[index];
    bool busy = false;
    Pcm *pcm = pcm_open(name, directions[index], &alsa->config, &busy, problem);
    if (!busy)
        return pcm;
    side_reserve(side, pcm_name_card(name, index == SOUND_OUTPUT));
    if (reservation_ask(&side->reservation))
        alsa->handover_ns = monotonic_now() + HANDOVER_NS;
    while (busy && monotonic_now() < alsa->handover_ns) {
        nanosleep(&(struct timespec){.tv_nsec = HANDOVER_NAP_NS}, NULL);
        pcm = pcm_open(name, directions[index], &alsa->config, &busy, problem);
    }
    return pcm;
}

/* What reads ALSA's configuration belongs here: alsa_take_found holds up a side that is running. */
static bool side_find(Alsa *alsa, size_t index, Problem *problem)
{
    AlsaSide *side = &alsa->sides[index];
    if (side->missing)
        side->found = side_open(alsa, index, problem);
    if (side->found && index == SOUND_OUTPUT)
        alsa->mixer = card_mixer_find(side->found->card, side->found->device);
    return side->found;
}

/* Playback comes first. With implicit feedback, snd-usb-audio gives the second stream the buffer of
 * the first, and capture's is long. */
static bool alsa_find(Device *device)
{
    Alsa *alsa = (Alsa *)device;
    Problem ignored;
    bool plays = side_find(alsa, SOUND_OUTPUT, &ignored);
    return side_find(alsa, SOUND_INPUT, &ignored) || plays;
}

/* So a card's capture that was open before its playback is opened again. */
static void sides_reorder(Alsa *alsa)
{
    if (!share_card(alsa->sides[SOUND_OUTPUT].found, alsa->sides[SOUND_INPUT].pcm))
        return;
    for (AlsaSide *side = alsa->sides; side < alsa->sides + SOUND_DIRECTIONS; side++) {
        side_close(side);
        side->missing = true;
    }
    alsa_find(&alsa->device);
}

static void alsa_take_found(Device *device)
{
    Alsa *alsa = (Alsa *)device;
    AlsaSide *playing = &alsa->sides[SOUND_OUTPUT];
    AlsaSide *capturing = &alsa->sides[SOUND_INPUT];
    sides_reorder(alsa);
    bool playback_goes_on = playing->pcm && alsa->state == ALSA_RUNNING;
    for (AlsaSide *side = alsa->sides; side < alsa->sides + SOUND_DIRECTIONS; side++) {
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

/* It lets all that was written be heard first. */
static void sides_close(Alsa *alsa)
{
    alsa_play_out(alsa);
    for (AlsaSide *side = alsa->sides; side < alsa->sides + SOUND_DIRECTIONS; side++) {
        side_close(side);
        side->missing = false;
    }
    alsa->state = ALSA_IDLE;
    alsa->bond = ALSA_IN_STEP;
    alsa->captured = false;
}

/* On failure, a direction that could be opened is open all the same. */
static bool alsa_open(Device *device, const SoundConfig *config, Problem *problem)
{
    Alsa *alsa = (Alsa *)device;
    bool shifts = config->rate != alsa->config.rate || config->frame != alsa->config.frame;
    bool lacked[] = {alsa->sides[SOUND_OUTPUT].missing, alsa->sides[SOUND_INPUT].missing};
    bool opened = true;
    sides_close(alsa);
    alsa->config = *config;
    alsa->governor = (Pacer){.rate = config->rate, .frame = config->frame};
    for (size_t i = 0; i < SOUND_DIRECTIONS; i++) {
        Problem cause;
        alsa->sides[i].missing = device->names[i];
        if (device->names[i] && !side_find(alsa, i, &cause) && opened) {
            explain(device->names[i], i == SOUND_OUTPUT, &cause, problem);
            opened = false;
        }
    }
    alsa_take_found(device);
    /* A side that was missing anyway has no say in the gear. */
    return opened || (shifts && alsa->sides[SOUND_OUTPUT].missing <= lacked[SOUND_OUTPUT] &&
                      alsa->sides[SOUND_INPUT].missing <= lacked[SOUND_INPUT]);
}

/* A mono device, or mono frames, are adapted to the other side and say nothing of positions. */
static void alsa_get_layout(const Device *device, Direction direction, Layout *layout)
{
    const Alsa *alsa = (const Alsa *)device;
    const Pcm *pcm = alsa->sides[direction].pcm;
    uint32_t channels = alsa->config.channels;
    if (!pcm || pcm->signal.channels == 1 || channels == 1)
        return;
    Layout own = layout_resize(&pcm->layout, channels);
    /* With no front pair, as on a jack that the card calls "rear", stereo would not be heard. */
    if (layout_find(&own, POSITION_FL) >= 0 && layout_find(&own, POSITION_FR) >= 0)
        *layout = own;
    else if (channels != 2)
        *layout = layout_none(channels);
}

static bool alsa_drop_gone(Device *device, Problem *problem)
{
    Alsa *alsa = (Alsa *)device;
    bool dropped = false;
    for (size_t i = SOUND_DIRECTIONS; i-- > 0;) {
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
                    device->names[i]);
    }
    if (!alsa->sides[SOUND_OUTPUT].pcm || !alsa->sides[SOUND_INPUT].pcm)
        alsa->bond = ALSA_IN_STEP;
    return dropped;
}

static bool alsa_is_missing(const Device *device)
{
    const Alsa *alsa = (const Alsa *)device;
    return alsa->sides[SOUND_OUTPUT].missing || alsa->sides[SOUND_INPUT].missing;
}

static bool alsa_mixer_is_silent(const Device *device, char *hint, size_t size)
{
    return card_mixer_is_silent(&((const Alsa *)device)->mixer, hint, size);
}

static void alsa_rest(Device *device)
{
    Alsa *alsa = (Alsa *)device;
    sides_close(alsa);
    for (AlsaSide *side = alsa->sides; side < alsa->sides + SOUND_DIRECTIONS; side++)
        reservation_close(&side->reservation);
}

static bool alsa_close(Device *device, Problem *problem)
{
    (void)problem;
    alsa_rest(device);
    return true;
}

const DeviceKind alsa_kind = {
    .prefix = "alsa:",
    .size = sizeof(Alsa),
    .may_wait = true,
    .open = alsa_open,
    .rest = alsa_rest,
    .close = alsa_close,
    .wait = alsa_wait,
    .read = alsa_read,
    .write = alsa_write,
    .drop_gone = alsa_drop_gone,
    .is_missing = alsa_is_missing,
    .find = alsa_find,
    .take_found = alsa_take_found,
    .get_layout = alsa_get_layout,
    .mixer_is_silent = alsa_mixer_is_silent,
};
