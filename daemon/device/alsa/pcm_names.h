/* What ALSA's configuration makes of a PCM's name. Nothing here opens a device. */
#pragma once

#include <stdbool.h>

/* The card that the PCM ends in, or -1 if it ends in none, as a sound server's does. */
int pcm_name_card(const char *name, bool plays);

/* The N for which hdmi:CARD,N plays on hw:CARD,DEVICE, or -1. Only under that name does alsa-lib
 * make the IEC958 subframes that a Raspberry Pi takes, and switch HDA's output on. */
int pcm_name_hdmi(int card, int device);
