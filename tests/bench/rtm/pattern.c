#include "pattern.h"

#include "scene.h"

static const float step = 0x1p-24F;

void pattern_make(float frame[FRAME_SAMPLES], uint32_t number)
{
    uint64_t state = number;
    frame[0] = (float)(number + 1) * step;
    for (size_t i = 1; i < FRAME_SAMPLES; i++) {
        state = state * 6364136223846793005U + 1442695040888963407U;
        frame[i] = (float)((state >> 52) + 1) * step;
    }
}

static bool identify(const float frame[FRAME_SAMPLES], uint32_t *number)
{
    float expected[FRAME_SAMPLES];
    if (!(frame[0] >= step && frame[0] <= 1))
        return false;
    *number = (uint32_t)(frame[0] / step) - 1;
    pattern_make(expected, *number);
    return scene_frames_match(frame, expected);
}

bool tally_add(Tally *tally, const float frame[FRAME_SAMPLES])
{
    uint32_t number = 0;
    tally->heard++;
    if (!identify(frame, &number) || number < tally->next) {
        tally->spoiled++;
        return false;
    }
    tally->skipped += number - tally->next;
    tally->next = number + 1;
    return true;
}

uint32_t tally_lost(const Tally *tally)
{
    return tally->spoiled > tally->skipped ? tally->spoiled : tally->skipped;
}
