/* Playback and capture on one USB card, under the real driver. */
#include "rig.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum {
    FRAME = 240,
    MOST_ROUND_TRIP = USB_RATE * 25 / 1000,
};

static DSPDevice *start_on(UsbModel model)
{
    usb_card_plug(model);
    DSPDevice *device = rig_start("--output", USB_DEVICE, "--input", USB_DEVICE, "--no-idle");
    stream_await_running(USB_PLAYBACK);
    return device;
}

static size_t peak_of(const Clip *clip)
{
    size_t peak = 0;
    for (size_t i = 0; i < clip->length; i++)
        peak = clip->samples[2 * i] > clip->samples[2 * peak] ? i : peak;
    return peak;
}

/* The card itself times a click from its input to its output. */
static void assert_round_trip(DSPDevice *device)
{
    Clip click = clip_silence(2, 1);
    click.samples[0] = 0.5;
    assert_call(StdSndSetMonitorGain(device, 1));
    /* Long enough for the gain to glide, for capture to start, and for rtmd to measure again. */
    usleep(400000);
    usb_card_feed(&click);
    Clip heard = usb_card_heard();
    long measured = usb_card_round_trip() + (long)peak_of(&heard);
    const cJSON *status = rtm_json("status", "--json");
    int reported =
        json_at(status, "output_latency")->valueint + json_at(status, "input_latency")->valueint;
    printf("the round trip is %.1f ms, and is reported as %.1f ms\n",
           1e3 * (double)measured / USB_RATE, 1e3 * reported / USB_RATE);
    assert_in_range(measured, 0, MOST_ROUND_TRIP - 1);
    assert_in_range(reported, measured - FRAME, measured + FRAME);
    clip_free(&heard);
    clip_free(&click);
}

/* The input is being monitored. */
static void assert_noise_goes_round(void)
{
    Clip noise = waveform_noise(2, 24, 0);
    usb_card_feed(&noise);
    Clip heard = usb_card_heard();
    assert_clips_equal(&heard, &noise);
    clip_free(&heard);
    clip_free(&noise);
}

static void assert_never_ran_dry(void)
{
    assert_int_equal(usb_card_gaps(), 0);
    assert_undisturbed();
}

/* Had the two sides a clock each, they would by then be 4 ms apart. */
static void one_clock(void **state)
{
    const UsbModel *model = *state;
    DSPDevice *device = start_on(*model);
    sleep(4);
    assert_round_trip(device);
    assert_noise_goes_round();
    assert_never_ran_dry();
    rig_cause_xrun();
    usleep((useconds_t)(model->late_seconds * 1e6));
    assert_round_trip(device);
    assert_noise_goes_round();
}

/* One lost sample would give some -25 dB, and the change of speed gives -47. */
static void assert_sine_is_whole(const Clip *recorded, double seconds)
{
    const double span = 0.02;
    /* The spans overlap, so that no lost sample can fall between two. */
    for (int i = 1; i < (int)(seconds / span) - 2; i++) {
        SineFit fit = waveform_fit(recorded, i * span, span * 1.1);
        if (!(fit.residue_db < -40))
            fail_test("at %.2f s, THD+N is %.1f dB", i * span, fit.residue_db);
    }
}

/* The drift is noticed in the middle of the recording. */
static void two_clocks(void **state)
{
    const UsbModel *model = *state;
    const double seconds = 0.008 / fabs(model->ppm * 1e-6);
    Clip sine = waveform_sine(USB_RATE, seconds);
    DSPDevice *device = start_on(*model);
    rig_record();
    usb_card_feed(&sine);
    usleep(100000);
    Clip recorded = rig_recorded();
    assert_sine_is_whole(&recorded, seconds);
    double ppm = (waveform_fit(&recorded, seconds - 0.1, 0.05).hz / SINE_HZ - 1) * 1e6;
    assert_float_equal(ppm, model->ppm, fabs(model->ppm) / 2);
    assert_round_trip(device);
    assert_never_ran_dry();
    rig_cause_xrun();
    assert_round_trip(device);
    clip_free(&recorded);
    clip_free(&sine);
}

static void playback_needs_no_capture(void **state)
{
    (void)state;
    start_on((UsbModel){USB_ADAPTIVE, .late_seconds = INFINITY});
    sleep(4);
    Clip noise = waveform_noise(2, 24, 0);
    rig_play(&noise);
    Clip heard = usb_card_heard();
    assert_clips_equal(&heard, &noise);
    assert_never_ran_dry();
    clip_free(&heard);
    clip_free(&noise);
}

/* For mono, alsa-lib puts a plugin with a buffer of its own in the way. */
static void capture_is_followed_through_plugins(void **state)
{
    (void)state;
    const char *name = "alsa:plughw:Usb";
    usb_card_plug((UsbModel){USB_ADAPTIVE, .late_seconds = 0.2});
    DSPDevice *device = rig_start("--output", name, "--input", name, "--channels", "1");
    usleep(300000);
    assert_round_trip(device);
}

static void the_round_trip_outlasts_a_replug(void **state)
{
    (void)state;
    DSPDevice *device = start_on((UsbModel){USB_IMPLICIT, .ppm = 50});
    usb_card_unplug();
    assert_contains(rig_await(kdspSoundErrorMessage), USB_DEVICE);
    usb_card_plug((UsbModel){USB_IMPLICIT, .ppm = 50});
    rig_await(kdspSoundBackMessage);
    assert_round_trip(device);
}

static void the_buffer_is_short_though_capture_was_had_first(void **state)
{
    (void)state;
    usb_card_plug((UsbModel){USB_IMPLICIT, .ppm = 50});
    rig_start("--output", USB_DEVICE, "--input", USB_DEVICE);
    for (unsigned naps = 0; stream_is_open(USB_PLAYBACK);)
        nap_for("rtmd to idle", &naps);
    int holder = open("/dev/snd/pcmC6D0p", O_WRONLY | O_CLOEXEC);
    rig_keep_busy();
    assert_contains(rig_await(kdspSoundErrorMessage), "busy");
    stream_await_running(USB_CAPTURE);
    close(holder);
    rig_await(kdspSoundBackMessage);
    stream_await_running(USB_PLAYBACK);
    assert_stream_has(USB_PLAYBACK, "buffer_size", "960");
}

#define model_test(TEST, NAME, ...)                                          \
    ((struct CMUnitTest){#TEST "_" #NAME, TEST, harness_setup, rig_teardown, \
                         &(UsbModel){__VA_ARGS__}})

int main(void)
{
    const struct CMUnitTest tests[] = {
        model_test(one_clock, implicit, USB_IMPLICIT, .ppm = 1000, .microframes = 2),
        model_test(one_clock, explicit, USB_EXPLICIT, .ppm = -1000),
        model_test(one_clock, adaptive, USB_ADAPTIVE, .ppm = 0),
        model_test(one_clock, late, USB_ADAPTIVE, .late_seconds = 0.3),
        model_test(one_clock, implicit_and_late, USB_IMPLICIT, .late_seconds = 1.5),
        model_test(two_clocks, fast, USB_ADAPTIVE, .ppm = 1000),
        model_test(two_clocks, slow, USB_ADAPTIVE, .ppm = -1000),
        card_test(playback_needs_no_capture),
        card_test(capture_is_followed_through_plugins),
        card_test(the_round_trip_outlasts_a_replug),
        card_test(the_buffer_is_short_though_capture_was_had_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
