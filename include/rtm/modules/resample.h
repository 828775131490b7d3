/* A message that adjusts the drift of `resample` or `resample_to`, for DSPSendModuleMessage. */
#ifndef RTM_MODULES_RESAMPLE_H
#define RTM_MODULES_RESAMPLE_H

enum {
    kdspResampleMaxPPM = 10000
};

/* This message has the same effect as setting the parameter `ppm`, but needs no new design.
 * Whichever of the two came last applies. The module answers only if it refuses the message, for a
 * wrong size or value. The answer is the drift that stays in force. */
typedef struct DSPResampleDrift {
    /* The parts per million by which the FIFO's real rate is above its stated rate, up to
     * kdspResampleMaxPPM either way. More makes `resample` read faster and `resample_to` write
     * faster. */
    double ppm;
} DSPResampleDrift;

#endif
