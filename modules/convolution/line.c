#include "line.h"

#include <signal/kernels/convolution.h>

bool line_init(Line *line, DSPSetup *setup, size_t reach)
{
    *line = (Line){.channels = setup->channels, .frame = setup->scale};
    line->lap = (reach / line->frame + 2) * line->frame;
    line->stride = 2 * line->lap + FIR_PADDING;
    line->samples = DSPAllocate(setup, line->channels * line->stride * sizeof(float));
    return line->samples != NULL;
}

void line_forget(Line *line)
{
    line->end = 0;
    line->known = 0;
}

void line_push(Line *line, const DSPFrame *frame, unsigned section)
{
    line->end = (line->end == line->lap ? 0 : line->end) + line->frame;
    if (line->known < line->lap)
        line->known += line->frame;
    for (size_t c = 0; c < line->channels; c++) {
        const float *in = GetChannelAddress(frame, section, c);
        memcpy(line_frame(line, c), in, line->frame * sizeof *in);
        memcpy(line_frame(line, c) - line->lap, in, line->frame * sizeof *in);
    }
}

void line_recall(Line *line, size_t reach)
{
    size_t wanted = reach + line->frame;
    if (wanted <= line->known)
        return;
    for (size_t c = 0; c < line->channels; c++)
        memset(line_frame(line, c) - reach, 0, (wanted - line->known) * sizeof(float));
    line->known = wanted;
}
