#include "common/sections.h"

static bool set_up(DSPSetup *setup)
{
    setup->separable = true;
    return true;
}

static void run(DSPFrame *frame)
{
    input_pass(frame, 0);
}

DSP_MODULE(.name = "pass", .summary = "Passes its input on unchanged", .flags = kdspUseActualGPB,
           .sections = effect_sections, .frame_ns = 1000, .sample_ns = 0.2, .setup = set_up,
           .run = run);
