/* The recent input of every channel. Each sample is stored twice, a lap apart, so that any stretch
 * of the past lies in one piece. */
#ifndef CONVOLUTION_LINE_H
#define CONVOLUTION_LINE_H

#include <rtm/module.h>

typedef struct Line {
    float *samples;
    size_t channels, frame;
    size_t lap, stride;
    size_t end;   /* of the newest frame, within the lap */
    size_t known; /* how many samples before `end` are input, or the silence that came before it */
} Line;

/* [service] Makes room for a frame and `reach` samples before it. */
bool line_init(Line *line, DSPSetup *setup, size_t reach);

/* [run] */
void line_forget(Line *line);
void line_push(Line *line, const DSPFrame *frame, unsigned section);

/* [run] Makes `reach` samples before the newest frame fit to read. Forgetting clears nothing, so
 * that it costs only as much as the response in use can see. */
void line_recall(Line *line, size_t reach);

/* [run] The first sample of the newest frame. FIR_PADDING samples past the frame may be read. */
static inline float *line_frame(const Line *line, size_t channel)
{
    return line->samples + channel * line->stride + line->lap + line->end - line->frame;
}

#endif
