/* libsoxr at its default quality, HQ, given a frame's worth of input at a time. */
#include "contender.h"

#include <err.h>
#include <soxr.h>
#include <stdlib.h>

typedef struct Peer {
    Contender contender;
    Job job;
    soxr_t soxr;
    double due; /* input samples */
    size_t position;
    float unwanted[];
} Peer;

static size_t step(Contender *contender, float *out)
{
    Peer *peer = (Peer *)contender;
    const Job *job = &peer->job;
    peer->due += FRAME * job->from / job->to;
    size_t count = (size_t)peer->due;
    size_t made = 0;
    if (peer->position + count > job->length)
        peer->position = 0;
    soxr_error_t error = soxr_process(peer->soxr, job->input + peer->position * job->channels,
                                      count, NULL, out ? out : peer->unwanted, FRAME, &made);
    if (error)
        errx(1, "soxr: %s", error);
    peer->due -= (double)count;
    peer->position += count;
    if (out)
        contender->delay = soxr_delay(peer->soxr);
    return made;
}

static void dispose(Contender *contender)
{
    soxr_delete(((Peer *)contender)->soxr);
    free(contender);
}

Contender *soxr_open(const Job *job)
{
    Peer *peer = calloc(1, sizeof *peer + FRAME * job->channels * sizeof(float));
    if (!peer)
        errx(1, "out of memory");
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
    soxr_error_t error = NULL;
    peer->contender = (Contender){.step = step, .close = dispose};
    peer->job = *job;
    peer->job.from *= 1 + job->ppm * 1e-6;
    peer->soxr =
        soxr_create(peer->job.from, job->to, (unsigned)job->channels, &error, NULL, &quality, NULL);
    if (error)
        errx(1, "soxr: %s", error);
    return &peer->contender;
}
