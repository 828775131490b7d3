/* A task that carries sound between a FIFO and an ITB, built stage by stage. After an error the
 * later stages do nothing, so a caller checks only the last. */
#ifndef RTM_CLI_CHAIN_H
#define RTM_CLI_CHAIN_H

#include "common/terminal/report.h"

#include <signal/layout.h>

typedef struct Chain {
    Status status;
    DSPDeviceInfo device;
    DSPTask *task;
    DSPSection *input_itb, *output_itb;
    Layout mix;
    uint32_t rate; /* the device's; where nothing is paced, it may be changed before any stage */

    /* The signal at the end of the stages so far. */
    DSPSection *end;
    Layout layout;
    uint32_t latency; /* samples */
    DSPModule *last;  /* of those that the chain itself has added */
    unsigned modules;
} Chain;

/* Makes an empty task, named as `file` if that is not NULL. */
Chain chain_new(DSPDevice *device, const char *name, const DSPTaskFile *file);

/* One of these comes first. A FIFO holds `length` samples of each channel at `rate`, and is
 * converted, with no delay, if that is not the chain's. */
void chain_from_fifo(Chain *chain, uint32_t rate, const Layout *layout, size_t length,
                     DSPFIFO **fifo);
void chain_from_itb(Chain *chain, DSPSection *itb);

void chain_fold(Chain *chain, const Layout *layout);

/* Mono goes to every channel. Others keep their numbers, and the rest are silent. */
void chain_widen(Chain *chain, uint32_t channels);

/* Drops all but that many of the first channels. */
void chain_keep_channels(Chain *chain, uint32_t channels);

/* Adds the first channels of another signal, without lining the two up. */
void chain_add_signal(Chain *chain, DSPSection *signal);

/* Appends the file's modules. The chain's end is NULL if the file has no output. */
void chain_build_file(Chain *chain, const DSPTaskFile *file, DSPBuildResult *built);

/* The same for a file that must have one. With NULL it does nothing. */
void chain_through_file(Chain *chain, const DSPTaskFile *file);

/* The same for a player. The file comes after the fold to the mix's layout, unless it cannot take
 * the mix's channels: then it gets the player's own. */
void chain_play_through_file(Chain *chain, const DSPTaskFile *file);

/* Lets it go to the first DSP with room, and be split as DSPPlacement says. */
void chain_let_spread(Chain *chain, uint32_t split);

/* One of these comes last, and inserts the task, still inactive. */
Status chain_into_mix(Chain *chain);
Status chain_into_fifo(Chain *chain, DSPPatchPoint point, uint32_t rate, size_t length,
                       DSPFIFO **fifo);

#endif
