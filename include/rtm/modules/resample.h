/* Steering the modules `resample` and `resample_to` by mail, with DSPSendModuleMessage. */
#ifndef RTM_MODULES_RESAMPLE_H
#define RTM_MODULES_RESAMPLE_H

enum {
    kdspResampleMaxPPM = 10000
};

/* Does what setting the parameter `ppm` does, with no new design; the later of the two holds. The
 * module answers only a message that it refuses, for its size or its value, and the answer is the
 * drift that stays in force. */
typedef struct DSPResampleDrift {
    /* Parts per million by which the FIFO's rate is above its stated one, up to kdspResampleMaxPPM
     * either way. More makes `resample` read faster, and `resample_to` write faster. */
    double ppm;
} DSPResampleDrift;

#endif
