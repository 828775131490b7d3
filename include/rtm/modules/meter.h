/* What the `meter` module reports, in messages and in its section "levels". */
#ifndef RTM_MODULES_METER_H
#define RTM_MODULES_METER_H

#include <rtm/modules/sequence.h>
#include <rtm/types.h>

typedef struct DSPMeterLevel {
    float peak, rms; /* over one interval; 1 is full scale */
    uint64_t clips;  /* clipped samples since the task started, so a missed reading loses none */
} DSPMeterLevel;

enum {
    kdspMeterMessageLevels = 15
};

/* A reading with many channels is split over several messages, all sent in the same frame. */
typedef struct DSPMeterMessage {
    uint64_t position; /* samples from the start of the task to the end of the interval */
    uint16_t channels; /* how many channels the meter has */
    uint16_t first;    /* the channel of levels[0] */
    uint16_t count;    /* the message ends after this many levels */
    uint16_t reserved;
    DSPMeterLevel levels[kdspMeterMessageLevels];
} DSPMeterMessage;

typedef struct DSPMeterReading {
    uint64_t position;
    uint32_t channels;
    uint32_t reserved;
    DSPMeterLevel levels[kdspMaxChannels];
} DSPMeterReading;

/* The section "levels", as DSPGetSectionData maps it. */
typedef struct DSPMeterShared {
    DSPSequence sequence;
    DSPMeterReading reading;
} DSPMeterShared;

/* [never blocks] Copies the newest reading. Returns false if there is none yet, or if the module
 * was writing it. In that case, ignore the copy and try again. */
static inline bool DSPMeterRead(const DSPMeterShared *shared, DSPMeterReading *reading)
{
    uint64_t began = DSPSequenceBeginRead(&shared->sequence);
    *reading = shared->reading;
    return DSPSequenceEndRead(&shared->sequence, began);
}

#endif
