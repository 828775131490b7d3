/* rtmd on a card, and the commands that play and record through it. */
#pragma once

#include "card.h"
#include "daemon/device/cards/usb/usb_card.h"
#include "far_end.h"
#include "support/harness.h"
#include "waveform.h"

int rig_teardown(void **state);
#define card_test(TEST) cmocka_unit_test_setup_teardown(TEST, harness_setup, rig_teardown)

/* Starts rtmd with these flags. */
#define rig_start(...) rig_start_with(ARGV(__VA_ARGS__))
DSPDevice *rig_start_with(const char *const flags[]);

DSPDeviceInfo rig_info(void);

/* Drops the messages up to one of this kind, and gives its text. */
const char *rig_await(DSPMessageKind kind);

/* No frame has been skipped or late, and nothing has been reset. */
void assert_undisturbed(void);

/* Stops rtmd for longer than any buffer lasts, and waits until it has noticed. */
void rig_cause_xrun(void);

/* Suspends and resumes the machine, and waits until rtmd has noticed. */
void rig_suspend(void);

/* Installs a task, "hum", which keeps rtmd from idling. */
void rig_keep_busy(void);

void rig_play(const Clip *clip);

/* The recording lacks the silence at both ends. */
void rig_record(void);
Clip rig_recorded(void);

/* Records all that the far end plays. */
Clip rig_record_far_end(void);

/* Plays noise of this many bits, which the far end must be listening for and hear unchanged. */
void assert_noise_is_heard(int bits);

/* What rtmd and rtm-dsp use, in all their threads. */
typedef struct Usage {
    unsigned long long cpu_ns, switches;
} Usage;
Usage rig_usage_in_a_second(const DSPDeviceInfo *info);
