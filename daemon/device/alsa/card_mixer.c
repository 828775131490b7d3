#include "card_mixer.h"

#include "cards.h"
#include "pcm_names.h"

#include <alsa/asoundlib.h>

/* All sound passes through each of the first, and leaves by any of the second. */
static const char *const masters[] = {"Master", "PCM", NULL};
static const char *const outlets[] = {"Speaker", "Headphone", "Headset", "Front", "Line Out", NULL};

/* In hundredths of a dB. A volume that goes no lower than this is a trim. */
static const long quiet = -3000;

/* The usual names say nothing of a card's further devices. */
CardMixer card_mixer_find(int card, int device)
{
    CardMixer mixer = {.hdmi = card < 0 ? -1 : pcm_name_hdmi(card, device)};
    if (card >= 0 && (device == 0 || mixer.hdmi >= 0))
        cards_name(card, mixer.card, sizeof mixer.card);
    return mixer;
}

static snd_mixer_elem_t *control_find(snd_mixer_t *handle, const char *name, int index)
{
    snd_mixer_selem_id_t *id = NULL;
    snd_mixer_selem_id_alloca(&id);
    snd_mixer_selem_id_set_name(id, name);
    snd_mixer_selem_id_set_index(id, (unsigned)index);
    return snd_mixer_find_selem(handle, id);
}

static bool is_muted(snd_mixer_elem_t *control)
{
    int on = !snd_mixer_selem_has_playback_switch(control);
    for (snd_mixer_selem_channel_id_t channel = 0; !on && channel <= SND_MIXER_SCHN_LAST; channel++)
        if (snd_mixer_selem_has_playback_channel(control, channel))
            snd_mixer_selem_get_playback_switch(control, channel, &on);
    return !on;
}

static bool is_at_zero(snd_mixer_elem_t *control)
{
    long least = 0;
    long most = 0;
    if (!snd_mixer_selem_has_playback_volume(control) ||
        (snd_mixer_selem_get_playback_dB_range(control, &least, &most) >= 0 && least > quiet) ||
        snd_mixer_selem_get_playback_volume_range(control, &least, &most) < 0 || least == most)
        return false;
    long volume = least;
    for (snd_mixer_selem_channel_id_t channel = 0;
         volume <= least && channel <= SND_MIXER_SCHN_LAST; channel++)
        if (snd_mixer_selem_has_playback_channel(control, channel))
            snd_mixer_selem_get_playback_volume(control, channel, &volume);
    return volume <= least;
}

static bool is_silent(snd_mixer_elem_t *control)
{
    return control && (is_muted(control) || is_at_zero(control));
}

/* One that is silent is usual: plugging headphones in mutes the loudspeaker. */
static snd_mixer_elem_t *silent_outlet(snd_mixer_t *handle)
{
    snd_mixer_elem_t *first = NULL;
    for (const char *const *name = outlets; *name; name++) {
        snd_mixer_elem_t *control = control_find(handle, *name, 0);
        if (control && !is_silent(control))
            return NULL;
        first = first ? first : control;
    }
    return first;
}

static snd_mixer_elem_t *silent_control(const CardMixer *mixer, snd_mixer_t *handle)
{
    if (mixer->hdmi >= 0) {
        snd_mixer_elem_t *control = control_find(handle, "IEC958", mixer->hdmi);
        return is_silent(control) ? control : NULL;
    }
    for (const char *const *name = masters; *name; name++)
        if (is_silent(control_find(handle, *name, 0)))
            return control_find(handle, *name, 0);
    return silent_outlet(handle);
}

static void describe(const CardMixer *mixer, snd_mixer_elem_t *control, char *hint, size_t size)
{
    const char *name = snd_mixer_selem_get_name(control);
    bool muted = is_muted(control);
    bool at_zero = is_at_zero(control);
    snprintf(hint, size,
             "the card's own mixer has %s %s; to hear anything, run: amixer -c %s set '%s',%u%s%s",
             name, muted ? "muted" : "at zero", mixer->card, name,
             snd_mixer_selem_get_index(control), at_zero ? " 50%" : "", muted ? " unmute" : "");
}

bool card_mixer_is_silent(const CardMixer *mixer, char *hint, size_t size)
{
    char name[48];
    snd_mixer_t *handle = NULL;
    snd_mixer_elem_t *control = NULL;
    if (!*mixer->card || snd_mixer_open(&handle, 0) < 0)
        return false;
    snprintf(name, sizeof name, "hw:%s", mixer->card);
    if (snd_mixer_attach(handle, name) >= 0 && snd_mixer_selem_register(handle, NULL, NULL) >= 0 &&
        snd_mixer_load(handle) >= 0)
        control = silent_control(mixer, handle);
    if (control)
        describe(mixer, control, hint, size);
    snd_mixer_close(handle);
    return control;
}
