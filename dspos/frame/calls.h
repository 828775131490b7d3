/* What a module can ask of the DSP's operating system while it runs. */
#pragma once

#include <rtm/module.h>

extern const DSPFrameCalls frame_calls;
