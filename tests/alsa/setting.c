#include "setting.h"

#include <alsa/asoundlib.h>

int setting_setup(void **state)
{
    setenv("ALSA_CONFIG_PATH", BUILD_DIR "/clients/alsa/uninstalled.conf", 1);
    snd_config_update_free_global();
    return harness_setup(state);
}

DSPDevice *setting_start(bool input)
{
    return live_start(ARGV("--clock", "stepped", "--output", "file:live.wav", "--input",
                           input ? "file:in.wav" : "null"));
}

Clip setting_finish(void)
{
    live_stop();
    Clip heard = clip_read("live.wav");
    clip_trim(&heard);
    return heard;
}
