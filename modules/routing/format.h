/* The ways in which a sample can be packed into bytes. */
#ifndef ROUTING_FORMAT_H
#define ROUTING_FORMAT_H

#include <stddef.h>
#include <stdint.h>

/* Both move one channel. `stride` is the bytes from one of its packed samples to the next. */
typedef struct Format {
    size_t width; /* bytes */
    void (*unpack)(float *out, const uint8_t *in, size_t stride, size_t length);
    void (*pack)(uint8_t *out, const float *in, size_t stride, size_t length);
} Format;

enum {
    FORMAT_DEFAULT = 0 /* s16le */
};

/* In the same order. The names end with NULL. */
extern const Format formats[];
extern const char *const format_names[];

#endif
