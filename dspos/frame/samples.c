#include "samples.h"

#include <stdint.h>
#include <string.h>

/* The resolvers of cloned functions run before a sanitizer is ready for them. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(RTM_SANITIZED)
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif

/* A FIFO's positions are its owner's to choose, so its words can lie anywhere. */
typedef uint32_t __attribute__((aligned(1), may_alias)) Word;

WIDEST static void add(float *restrict to, const float *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] += from[i];
}

void samples_add(float *to, const float *from, size_t count)
{
    add(to, from, count);
}

void samples_lag(char *to, const Planar *from, LagLine *line, uint32_t lag, bool adds)
{
    for (size_t done = 0; done < from->length;) {
        size_t at = line->position % lag;
        size_t count = lag - at < from->length - done ? lag - at : from->length - done;
        for (size_t channel = 0; channel < from->channels; channel++) {
            float *held = line->samples + channel * lag + at;
            float *out = (float *)(to + channel * from->stride) + done;
            if (adds)
                add(out, held, count);
            else
                memcpy(out, held, count * sizeof *out);
            memcpy(held, (const float *)(from->base + channel * from->stride) + done,
                   count * sizeof *held);
        }
        line->position = (uint32_t)(at + count);
        done += count;
    }
}

WIDEST static bool all_finite(const Word *words, size_t count)
{
    /* An exponent of all ones carries into the sign. */
    uint32_t carries = 0;
    for (size_t i = 0; i < count; i++)
        carries |= (words[i] & 0x7F800000U) + 0x00800000U;
    return carries >> 31 == 0;
}

bool samples_finite(const Planar *floats)
{
    size_t words = floats->length * floats->element / sizeof(Word);
    for (size_t channel = 0; channel < floats->channels; channel++)
        if (!all_finite((const Word *)(floats->base + channel * floats->stride), words))
            return false;
    return true;
}

WIDEST static void split_pairs(Word *restrict left, Word *restrict right, const Word *restrict from,
                               size_t count)
{
    for (size_t i = 0; i < count; i++) {
        left[i] = from[2 * i];
        right[i] = from[2 * i + 1];
    }
}

WIDEST static void join_pairs(Word *restrict to, const Word *restrict left,
                              const Word *restrict right, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        to[2 * i] = left[i];
        to[2 * i + 1] = right[i];
    }
}

static void copy_spaced(char *to, size_t to_step, const char *from, size_t from_step, size_t count,
                        size_t element)
{
    if (element == sizeof(Word)) {
        for (size_t i = 0; i < count; i++)
            *(Word *)(to + i * to_step) = *(const Word *)(from + i * from_step);
    } else {
        for (size_t i = 0; i < count; i++)
            memcpy(to + i * to_step, from + i * from_step, element);
    }
}

static void move_samples(const Planar *planar, size_t first, char *stream, size_t count,
                         bool to_planar)
{
    size_t element = planar->element;
    size_t width = planar->channels * element;
    char *start = planar->base + first * element;
    if (planar->channels == 2 && element == sizeof(Word)) {
        Word *right = (Word *)(start + planar->stride);
        if (to_planar)
            split_pairs((Word *)start, right, (const Word *)stream, count);
        else
            join_pairs((Word *)stream, (const Word *)start, right, count);
        return;
    }
    for (size_t channel = 0; channel < planar->channels; channel++) {
        char *plane = start + channel * planar->stride;
        if (to_planar)
            copy_spaced(plane, element, stream + channel * element, width, count, element);
        else
            copy_spaced(stream + channel * element, width, plane, element, count, element);
    }
}

static void move_bytes(const Planar *planar, size_t offset, char *stream, size_t bytes,
                       bool to_planar)
{
    for (size_t i = 0; i < bytes; i++) {
        size_t element = (offset + i) / planar->element;
        char *byte = planar->base + element % planar->channels * planar->stride +
                     element / planar->channels * planar->element + (offset + i) % planar->element;
        if (to_planar)
            *byte = stream[i];
        else
            stream[i] = *byte;
    }
}

/* A ring can wrap inside a sample, so the stream may start and end in the middle of one. */
static void move(const Planar *planar, size_t offset, char *stream, size_t bytes, bool to_planar)
{
    size_t width = planar->channels * planar->element;
    size_t head = (width - offset % width) % width;
    head = head < bytes ? head : bytes;
    size_t whole = (bytes - head) / width;
    size_t done = head + whole * width;
    move_bytes(planar, offset, stream, head, to_planar);
    move_samples(planar, (offset + head) / width, stream + head, whole, to_planar);
    move_bytes(planar, offset + done, stream + done, bytes - done, to_planar);
}

void samples_deinterleave(const Planar *to, size_t offset, const char *from, size_t bytes)
{
    if (to->channels == 1)
        memcpy(to->base + offset, from, bytes);
    else
        move(to, offset, (char *)from, bytes, true);
}

void samples_interleave(char *to, const Planar *from, size_t offset, size_t bytes)
{
    if (from->channels == 1)
        memcpy(to, from->base + offset, bytes);
    else
        move(from, offset, to, bytes, false);
}
