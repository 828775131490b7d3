/* Crashes in its third frame. */
#include <rtm/module.h>

static const DSPSectionDescriptor sections[] = {
    DSP_INPUT("in"),
    DSP_PRB_OUTPUT("out"),
    DSP_STATE("runs", unsigned),
    DSP_END,
};

static void run(DSPFrame *frame)
{
    unsigned *runs = GetSectionAddress(frame, 2);
    if (++*runs == 3)
        __builtin_trap();
}

DSP_MODULE(.name = "crash", .summary = "Crashes", .sections = sections, .frame_ns = 1000,
           .run = run);
