#include "piece.h"

#include <string.h>
#include <sys/param.h>

enum {
    WINDOW_BYTES = 32 << 10,
    PEEK_BYTES = 512, /* the most that the header of a unit takes */

    OGG_HEADER_BYTES = 27,
    OGG_FIRST_PAGE = 2,
    OGG_LAST_PAGE = 4,

    /* Eleven set bits are common in other data, so a frame is believed only at the head of a run.
     */
    MPEG_RUN = 3,
    MPEG_DECODER_DELAY = 529,
    ID3V1_BYTES = 128,
    APE_HEADER_BYTES = 32,
};

/* A page of Ogg, or a frame of MPEG audio. */
typedef struct Unit {
    size_t bytes; /* 0 if there is none */
    bool is_first, is_last;

    uint32_t kind; /* what the frames of one MPEG stream share */
    unsigned samples;
    /* From a first frame, which holds a header in place of sound. */
    uint64_t promised_frames;
    unsigned trimmed; /* samples that the encoder added */
} Unit;

typedef struct Walk {
    FileRange range;
    Framing framing;
    uint64_t start, end; /* of the window */
    unsigned char window[WINDOW_BYTES];
} Walk;

/* PEEK_BYTES from that place, with zeros past the end. They last until the next call. */
static const unsigned char *walk_peek(Walk *walk, uint64_t at)
{
    if (at < walk->start || at + PEEK_BYTES > walk->end) {
        memset(walk->window, 0, sizeof walk->window);
        range_read_some(&walk->range, at, walk->window, sizeof walk->window);
        walk->start = at;
        walk->end = at + sizeof walk->window;
    }
    return walk->window + (at - walk->start);
}

/* ---- Units ---- */

static Unit ogg_page(const unsigned char *page)
{
    if (memcmp(page, "OggS", sizeof "OggS") != 0)
        return (Unit){0};
    size_t segments = page[OGG_HEADER_BYTES - 1];
    Unit unit = {.bytes = OGG_HEADER_BYTES + segments,
                 .is_first = page[5] & OGG_FIRST_PAGE,
                 .is_last = page[5] & OGG_LAST_PAGE};
    for (size_t i = 0; i < segments; i++)
        unit.bytes += page[OGG_HEADER_BYTES + i];
    return unit;
}

/* Flags tell which of four fields a Xing header has. LAME's extension follows them. */
static void xing_read(Unit *unit, const unsigned char *xing)
{
    static const size_t field_bytes[] = {4, 4, 100, 4};
    const unsigned char *lame = xing + 8;
    for (size_t i = 0; i < sizeof field_bytes / sizeof *field_bytes; i++)
        lame += xing[7] >> i & 1 ? field_bytes[i] : 0;
    unit->is_first = true;
    unit->promised_frames = xing[7] & 1 ? number_get(xing + 8, 4, true) : 0;
    unsigned delay_and_padding = (unsigned)number_get(lame + 21, 3, true);
    if (memcmp(lame, "LAME", 4) == 0 || memcmp(lame, "Lav", 3) == 0)
        unit->trimmed =
            (delay_and_padding >> 12) + MAX(delay_and_padding & 0xFFF, MPEG_DECODER_DELAY);
}

static Unit mpeg_frame(const unsigned char *frame)
{
    /* In steps of 8 kbit/s: MPEG-1's three layers, then MPEG-2's first, and its other two. */
    static const uint8_t bit_rates[5][16] = {
        {0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56},
        {0, 4, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48},
        {0, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40},
        {0, 4, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 24, 28, 32},
        {0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20},
    };
    static const unsigned rates[4][4] = {
        {11025, 12000, 8000}, {0}, {22050, 24000, 16000}, {44100, 48000, 32000}};
    unsigned version = frame[1] >> 3 & 3U;
    unsigned layer = 4 - (frame[1] >> 1 & 3U);
    unsigned rate = rates[version][frame[2] >> 2 & 3];
    if (frame[0] != 0xFF || frame[1] < 0xE0 || layer == 4 || rate == 0)
        return (Unit){0};
    bool is_mpeg_1 = version == 3;
    bool is_mono = frame[3] >> 6 == 3;
    unsigned bit_rate = bit_rates[is_mpeg_1 ? layer - 1 : MIN(layer, 2) + 2][frame[2] >> 4];
    unsigned samples = layer == 1 ? 384 : layer == 2 || is_mpeg_1 ? 1152 : 576;
    size_t word_bytes = layer == 1 ? 4 : 1;
    size_t words = (size_t)samples * bit_rate * 1000 / rate / word_bytes + (frame[2] >> 1 & 1U);
    Unit unit = {.bytes = bit_rate ? words * word_bytes : 0,
                 .kind = rate << 3 | layer << 1 | is_mono,
                 .samples = samples,
                 .is_first = layer == 3 && memcmp(frame + 36, "VBRI", 4) == 0};
    const unsigned char *xing = frame + (is_mpeg_1 ? (is_mono ? 21 : 36) : (is_mono ? 13 : 21));
    if (layer == 3 && (memcmp(xing, "Xing", 4) == 0 || memcmp(xing, "Info", 4) == 0))
        xing_read(&unit, xing);
    return unit;
}

static Unit unit_at(Walk *walk, uint64_t at)
{
    const unsigned char *bytes = walk_peek(walk, at);
    return walk->framing == FRAMING_OGG ? ogg_page(bytes) : mpeg_frame(bytes);
}

/* ---- What lies between units ---- */

/* Lyrics3 gives its size only at its end. */
static uint64_t lyrics_bytes(Walk *walk, uint64_t at)
{
    for (uint64_t end = at; end < walk->range.size; end++)
        if (memcmp(walk_peek(walk, end), "LYRICS200", 9) == 0 ||
            memcmp(walk_peek(walk, end), "LYRICSEND", 9) == 0)
            return end + 9 - at;
    return walk->range.size - at;
}

static uint64_t tag_bytes(Walk *walk, uint64_t at)
{
    const unsigned char *tag = walk_peek(walk, at);
    if (memcmp(tag, "TAG", 3) == 0)
        return ID3V1_BYTES;
    if (memcmp(tag, "APETAGEX", 8) == 0)
        return APE_HEADER_BYTES + number_get(tag + 12, 4, false);
    if (memcmp(tag, "LYRICSBEGIN", 11) == 0)
        return lyrics_bytes(walk, at);
    return memcmp(tag, "ID3", 3) == 0 ? range_id3_bytes(&walk->range, at) : 0;
}

/* The first place from `at` that holds neither a tag nor padding. */
static uint64_t tags_pass(Walk *walk, uint64_t at)
{
    for (uint64_t bytes = 1; bytes > 0 && at < walk->range.size; at += bytes)
        bytes = *walk_peek(walk, at) ? tag_bytes(walk, at) : 1;
    return MIN(at, walk->range.size);
}

static bool run_starts(Walk *walk, uint64_t at)
{
    Unit first = unit_at(walk, at);
    if (!first.bytes || walk->framing == FRAMING_OGG)
        return first.bytes;
    for (int i = 0; i < MPEG_RUN; i++) {
        Unit unit = unit_at(walk, at);
        if (!unit.bytes || unit.kind != first.kind)
            return at == walk->range.size || tag_bytes(walk, at);
        at += unit.bytes;
    }
    return true;
}

static uint64_t run_find(Walk *walk, uint64_t at)
{
    while (at < walk->range.size && !run_starts(walk, at))
        at++;
    return at;
}

/* An APE tag may have only a footer. Gives the place after it, or `start` if there is none. */
static uint64_t ape_tag_pass(Walk *walk, uint64_t start, uint64_t end)
{
    for (uint64_t at = start; at < end; at++)
        if (memcmp(walk_peek(walk, at), "APETAGEX", 8) == 0 &&
            tag_bytes(walk, at) - APE_HEADER_BYTES == at + APE_HEADER_BYTES - start)
            return at + APE_HEADER_BYTES;
    return start;
}

/* Gives the place of the next unit, and counts what is in the way. */
static uint64_t gap_pass(Walk *walk, uint64_t at, Piece *piece)
{
    at = tags_pass(walk, at);
    at = tags_pass(walk, ape_tag_pass(walk, at, run_find(walk, at)));
    uint64_t next = run_find(walk, at);
    piece->junk += next - at;
    return next;
}

/* ---- Pieces ---- */

typedef struct Tally {
    Unit first, last;
    uint64_t units;
    uint64_t end; /* of the last unit */
    bool is_mixed;
} Tally;

static void tally_add(Tally *tally, Unit unit, uint64_t end)
{
    if (tally->units++ == 0)
        tally->first = unit;
    tally->last = unit;
    tally->end = end;
    tally->is_mixed |= unit.kind != tally->first.kind;
}

/* Gives the place of the next piece. Ogg starts with a first page for each of its streams. */
static uint64_t units_walk(Walk *walk, uint64_t at, Piece *piece, Tally *tally)
{
    uint64_t size = walk->range.size;
    while (at < size) {
        Unit unit = unit_at(walk, at);
        bool is_opening =
            tally->units == 0 || (walk->framing == FRAMING_OGG && tally->last.is_first);
        if (!unit.bytes || (unit.is_first && !is_opening))
            break;
        piece->streams += unit.is_first;
        uint64_t end = at + unit.bytes;
        bool is_tagged = tag_bytes(walk, end);
        bool is_followed = is_tagged || end == size || unit_at(walk, end).bytes;
        /* Something else starts within a unit that was cut. */
        uint64_t next = is_followed ? end : run_find(walk, at + 1);
        piece->is_cut |= next < end;
        tally_add(tally, unit, MIN(next, end));
        at = next > end || is_tagged ? gap_pass(walk, end, piece) : next;
        if (is_tagged)
            break;
    }
    return at;
}

/* Some encoders count the header's frame, and some do not. */
static void mpeg_judge(Piece *piece, const Tally *tally)
{
    const Unit *first = &tally->first;
    uint64_t frames = tally->units - first->is_first;
    piece->is_cut |= tally->units < first->promised_frames;
    bool is_sound = !piece->is_cut && !piece->junk && !tally->is_mixed &&
                    (!first->is_first || frames == first->promised_frames);
    if (is_sound && frames * first->samples >= first->trimmed)
        piece->length = frames * first->samples - first->trimmed;
}

Piece piece_first(const FileRange *range, Framing framing)
{
    Piece piece = {.framing = framing, .range = *range, .length = LENGTH_UNKNOWN};
    if (framing == FRAMING_NONE)
        return piece;
    Walk walk = {.range = *range, .framing = framing};
    uint64_t start = gap_pass(&walk, 0, &piece);
    Tally tally = {.end = start};
    piece.rest = range_part(range, units_walk(&walk, start, &piece, &tally), UINT64_MAX);
    piece.range = range_part(range, start, tally.end - start);
    if (framing == FRAMING_MPEG)
        mpeg_judge(&piece, &tally);
    else
        piece.is_cut |= !tally.last.is_last;
    return piece;
}

Framing framing_of(const FileRange *range)
{
    Walk walk = {.range = *range, .framing = FRAMING_MPEG};
    if (range_has(range, 0, "OggS"))
        return FRAMING_OGG;
    return run_starts(&walk, 0) ? FRAMING_MPEG : FRAMING_NONE;
}
