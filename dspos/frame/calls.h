/* What a module can ask of the DSP's operating system while it runs. */
#ifndef RTM_DSPOS_CALLS_H
#define RTM_DSPOS_CALLS_H

#include <rtm/module.h>

extern const DSPFrameCalls frame_calls;

#endif
