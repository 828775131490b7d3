/* What the PCM and the mixer share: their settings, signing in, and errors. */
#pragma once

#include <alsa/asoundlib.h>
#include <rtm/rtm.h>

typedef struct Settings {
    const char *socket, *task; /* NULL where they are absent or empty */
    long timeout;              /* seconds that rtmd may show no sign of life; 0 for no limit */
} Settings;

/* Reads a definition in ALSA's configuration. The texts last as long as that does. */
int plugin_read_settings(snd_config_t *config, bool takes_task, Settings *settings);

DSPError plugin_sign_in(const Settings *settings, DSPDevice **device);

/* A descriptor that polls as readable while `own` does, while rtmd's messages wait, and once rtmd
 * is gone. Negative for an error of ALSA's. */
int plugin_join_descriptors(DSPDevice *device, int own);

/* The nearest error of ALSA's, or 0 for none. */
int plugin_translate(DSPError error);
