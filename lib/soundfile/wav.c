#include "wav.h"

#include <string.h>

enum {
    TAG_EXTENSIBLE = 0xFFFE,
    PLAIN_FMT_BYTES = 16,
    COUNTED_FMT_BYTES = 18, /* with a count of further bytes, which is 0 */
    EXTENSIBLE_FMT_BYTES = 40,
    DS64_BYTES = 28,
    W64_CHUNK_HEADER_BYTES = 24,
    AMBISONIC_GUID = 0x0721, /* its second field */
};

/* In a 32-bit size: it is in the ds64 chunk, or was not known when the header was written. */
#define SIZE_ELSEWHERE UINT32_MAX

/* ---- Reading ---- */

static WavFormat format_read(const FileRange *fmt)
{
    WavFormat format = {
        .tag = (unsigned)range_number(fmt, 0, 2),
        .channels = (uint32_t)range_number(fmt, 2, 2),
        .rate = (uint32_t)range_number(fmt, 4, 4),
        .block = (unsigned)range_number(fmt, 12, 2),
        .bits = (unsigned)range_number(fmt, 14, 2),
    };
    format.is_extensible = format.tag == TAG_EXTENSIBLE;
    if (format.is_extensible) {
        bool is_ambisonic = range_number(fmt, 28, 2) == AMBISONIC_GUID;
        format.mask = is_ambisonic ? 0 : (uint32_t)range_number(fmt, 20, 4);
        format.tag = (unsigned)range_number(fmt, 24, 4);
    }
    /* Cool Edit gives its floats the same numbers, and two more bytes. */
    bool is_cool_edit = !format.is_extensible && range_number(fmt, 16, 2) == 2;
    format.is_low_24 = format.tag == WAV_TAG_PCM && format.bits == 24 &&
                       format.block == 4 * format.channels && !is_cool_edit;
    return format;
}

bool wav_read_header(const FileRange *range, WavHeader *header)
{
    FileRange file = *range;
    *header = (WavHeader){.is_big_endian = range_has(range, 0, "RIFX")};
    file.is_big_endian = header->is_big_endian;
    bool is_w64 = range_has(range, 0, "riff") && range_has(range, 24, "wave");
    bool is_riff =
        header->is_big_endian || range_has(range, 0, "RIFF") || range_has(range, 0, "RF64");
    if (!is_w64 && !(is_riff && range_has(range, 8, "WAVE")))
        return false;

    ChunkStyle style = is_w64 ? CHUNKS_W64 : CHUNKS_IFF;
    Chunk fmt = chunk_find(&file, style, "fmt ");
    Chunk sizes = chunk_find(&file, style, "ds64");
    FileRange fmt_part = range_part(&file, fmt.offset, fmt.bytes);
    header->form = is_w64 ? WAV_W64 : sizes.offset ? WAV_RF64 : WAV_RIFF;
    header->format = format_read(&fmt_part);
    header->data = chunk_find(&file, style, "data");
    if (sizes.offset)
        header->data.bytes = range_number(&file, sizes.offset + 8, 8);
    return true;
}

FileLayout wav_layout(const WavFormat *format)
{
    return format->is_extensible ? file_layout_of_mask(format->mask, format->channels)
                                 : file_layout_guessed(format->channels);
}

/* ---- Writing ---- */

WavFormat wav_format_make(unsigned tag, unsigned bits, uint32_t rate, const Layout *layout)
{
    uint32_t mask = layout_mask(layout);
    Layout masked = layout_from_mask(mask, layout->channels);
    return (WavFormat){.tag = tag,
                       .rate = rate,
                       .channels = layout->channels,
                       .bits = bits,
                       .block = bits / 8 * layout->channels,
                       .is_extensible = layout_needs_stating(layout),
                       .mask = layout_equals(layout, &masked) ? mask : 0};
}

static void put_name(unsigned char **at, const char *name)
{
    *at = mempcpy(*at, name, strlen(name));
}

static void put_number(unsigned char **at, uint64_t value, size_t bytes)
{
    *at = number_put(*at, value, bytes, false);
}

static void put_format(unsigned char **at, const WavFormat *format, size_t bytes)
{
    put_number(at, format->is_extensible ? TAG_EXTENSIBLE : format->tag, 2);
    put_number(at, format->channels, 2);
    put_number(at, format->rate, 4);
    put_number(at, (uint64_t)format->rate * format->block, 4);
    put_number(at, format->block, 2);
    put_number(at, format->bits, 2);
    if (bytes >= COUNTED_FMT_BYTES)
        put_number(at, bytes - COUNTED_FMT_BYTES, 2);
    if (!format->is_extensible)
        return;
    put_number(at, format->bits, 2);
    put_number(at, format->mask, 4);
    put_number(at, format->tag, 4);
    *at = mempcpy(*at, "\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71", 12);
}

static void put_fmt_chunk(unsigned char **at, const WavFormat *format, size_t plain_bytes)
{
    size_t bytes = format->is_extensible ? EXTENSIBLE_FMT_BYTES : plain_bytes;
    put_name(at, "fmt ");
    put_number(at, bytes, 4);
    put_format(at, format, bytes);
}

static void put_riff(unsigned char **at, const WavFormat *format, uint64_t length,
                     size_t header_bytes)
{
    bool is_known = length <= (SIZE_ELSEWHERE - header_bytes) / format->block;
    uint64_t data_bytes = length * format->block;
    put_name(at, "RIFF");
    put_number(at, is_known ? header_bytes - 8 + data_bytes : SIZE_ELSEWHERE, 4);
    put_name(at, "WAVE");
    put_fmt_chunk(at, format, PLAIN_FMT_BYTES);
    put_name(at, "data");
    put_number(at, is_known ? data_bytes : SIZE_ELSEWHERE, 4);
}

static void put_roomy(unsigned char **at, const WavFormat *format, uint64_t length,
                      size_t header_bytes, bool is_rf64)
{
    uint64_t data_bytes = length * format->block;
    uint64_t riff_bytes = header_bytes - 8 + data_bytes + data_bytes % 2;
    bool large = is_rf64 || riff_bytes >= SIZE_ELSEWHERE;
    put_name(at, large ? "RF64" : "RIFF");
    put_number(at, large ? SIZE_ELSEWHERE : riff_bytes, 4);
    put_name(at, "WAVE");

    put_name(at, large ? "ds64" : "JUNK");
    put_number(at, DS64_BYTES, 4);
    put_number(at, riff_bytes, 8);
    put_number(at, data_bytes, 8);
    put_number(at, length, 8);
    put_number(at, 0, 4);

    put_fmt_chunk(at, format, COUNTED_FMT_BYTES);
    put_name(at, "fact");
    put_number(at, 4, 4);
    put_number(at, large ? SIZE_ELSEWHERE : length, 4);
    put_name(at, "data");
    put_number(at, large ? SIZE_ELSEWHERE : data_bytes, 4);
}

static void put_w64_name(unsigned char **at, const char *name)
{
    put_name(at, name);
    *at = mempcpy(*at, "\xF3\xAC\xD3\x11\x8C\xD1\0\xC0\x4F\x8E\xDB\x8A", 12);
}

static void put_w64(unsigned char **at, const WavFormat *format, uint64_t length,
                    size_t header_bytes)
{
    size_t fmt_bytes = format->is_extensible ? EXTENSIBLE_FMT_BYTES : PLAIN_FMT_BYTES;
    *at = mempcpy(*at, "riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB\x04\xC1\0\0", 16);
    put_number(at, header_bytes + length * format->block, 8);
    put_w64_name(at, "wave");
    put_w64_name(at, "fmt ");
    put_number(at, W64_CHUNK_HEADER_BYTES + fmt_bytes, 8);
    put_format(at, format, fmt_bytes);
    put_w64_name(at, "data");
    put_number(at, W64_CHUNK_HEADER_BYTES + length * format->block, 8);
}

static size_t header_put(unsigned char *header, WavForm form, const WavFormat *format,
                         uint64_t length, size_t header_bytes)
{
    unsigned char *at = header;
    if (form == WAV_RIFF)
        put_riff(&at, format, length, header_bytes);
    else if (form == WAV_W64)
        put_w64(&at, format, length, header_bytes);
    else
        put_roomy(&at, format, length, header_bytes, form == WAV_RF64);
    return (size_t)(at - header);
}

/* A header counts its own size, which a first pass finds. */
size_t wav_make_header(unsigned char header[WAV_MOST_HEADER_BYTES], WavForm form,
                       const WavFormat *format, uint64_t length)
{
    return header_put(header, form, format, length, header_put(header, form, format, 0, 0));
}
