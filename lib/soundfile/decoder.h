/* A decoder turns one piece of a file into interleaved floats, in WAV's order. */
#pragma once

#include "piece.h"

enum {
    DECODER_TEXT_SIZE = 256
};

/* What a decoder had to leave out. It is complete once the decoder has ended. */
typedef struct Losses {
    bool is_damaged;               /* or truncated */
    char cause[DECODER_TEXT_SIZE]; /* of that, or "" */
    uint64_t surplus;              /* bytes past the end that the header gives */
    bool has_given_up;             /* at damage, with more of the file to come */
    unsigned other_streams;        /* of sound */
    int error;                     /* the errno value of a read that failed */
} Losses;

typedef struct Decoder Decoder;
struct Decoder {
    SoundShape shape; /* of what the next read gives, which can change within a piece */
    Losses losses;
    bool is_bare_mpeg; /* MPEG audio with no container */

    /* Gives from 1 to `length` samples of each channel, or 0 at the end. */
    size_t (*read)(Decoder *decoder, float *samples, size_t length);
    void (*close)(Decoder *decoder);
};

typedef enum RejectionKind {
    REJECTION_UNKNOWN,    /* the format is none that the decoder knows */
    REJECTION_UNREADABLE, /* the decoder knows the format, and still fails */
    REJECTION_FINAL,      /* no decoder may do better, and the text stands alone */
} RejectionKind;

typedef struct Rejection {
    RejectionKind kind;
    char text[DECODER_TEXT_SIZE];
} Rejection;

/* Gives NULL, for an opening function to return. */
__attribute__((format(printf, 3, 4))) Decoder *
decoder_reject(Rejection *rejection, RejectionKind kind, const char *format, ...);
Decoder *decoder_reject_channels(Rejection *rejection, int channels);

/* The first cause is kept. */
void losses_note_damage(Losses *losses, const char *cause);
