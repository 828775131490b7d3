#include "jukebox.h"

#include <SDL.h>

static SDL_AudioDeviceID device;

static void on_audio(void *unused, Uint8 *bytes, int size)
{
    (void)unused;
    jukebox_fill((void *)bytes, (size_t)size / (2 * sizeof(int16_t)));
}

void device_open(int rate)
{
    SDL_AudioSpec spec = {
        .freq = rate, .format = AUDIO_S16SYS, .channels = 2, .samples = 512, .callback = on_audio};
    SDL_setenv("SDL_AUDIODRIVER", "alsa", 1);
    SDL_setenv("AUDIODEV", "rtm", 1);
    if (SDL_Init(SDL_INIT_AUDIO) == 0)
        device = SDL_OpenAudioDevice(NULL, 0, &spec, NULL, 0);
    if (!device)
        jukebox_fail(SDL_GetError());
}

void device_pause(bool paused)
{
    SDL_PauseAudioDevice(device, paused);
}

void device_close(void)
{
    SDL_CloseAudioDevice(device);
    SDL_Quit();
    device = 0;
}
