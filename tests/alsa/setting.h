/* The harness of rtm's commands, in which ALSA knows the plugin's PCM and no other. */
#ifndef RTM_TESTS_ALSA_SETTING_H
#define RTM_TESTS_ALSA_SETTING_H

#include "cli/clip.h"
#include "cli/harness.h"

int setting_setup(void **state);
#define alsa_test(TEST) cmocka_unit_test_setup_teardown(TEST, setting_setup, harness_teardown)

/* A stepped daemon that plays into live.wav, and with `input` hears in.wav. */
DSPDevice *setting_start(bool input);

/* Stops it, and gives what it played, without the silence at each end. */
Clip setting_finish(void);

#endif
