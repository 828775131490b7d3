#include "jukebox.h"

#include <portaudio.h>
#include <string.h>

static PaStream *stream;

static void check(PaError error)
{
    if (error < 0)
        jukebox_fail(Pa_GetErrorText(error));
}

static int on_audio(const void *input, void *output, unsigned long count,
                    const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags, void *unused)
{
    (void)input, (void)time, (void)flags, (void)unused;
    jukebox_fill(output, count);
    return paContinue;
}

static PaDeviceIndex device_find(void)
{
    for (PaDeviceIndex i = 0; i < Pa_GetDeviceCount(); i++)
        if (strcmp(Pa_GetDeviceInfo(i)->name, "rtm") == 0)
            return i;
    jukebox_fail("PortAudio does not list rtm");
}

void device_open(int rate)
{
    check(Pa_Initialize());
    PaStreamParameters output = {
        .device = device_find(), .channelCount = 2, .sampleFormat = paInt16};
    output.suggestedLatency = Pa_GetDeviceInfo(output.device)->defaultLowOutputLatency;
    check(Pa_OpenStream(&stream, NULL, &output, rate, paFramesPerBufferUnspecified, paDitherOff,
                        on_audio, NULL));
}

void device_pause(bool paused)
{
    check(paused ? Pa_StopStream(stream) : Pa_StartStream(stream));
}

void device_close(void)
{
    check(Pa_CloseStream(stream));
    check(Pa_Terminate());
}
