#include "opus_head.h"

#include "file_range.h"

enum {
    CHECKSUM_AT = 22,
    PACKET_SIZE_AT = 27,
    PACKET_AT = 28,
    CHANNELS_AT = PACKET_AT + 9,
    OGG_POLYNOMIAL = 0x04C11DB7,
};

static uint32_t ogg_checksum(const unsigned char *page, size_t bytes)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < bytes; i++) {
        sum ^= (uint32_t)page[i] << 24;
        for (int bit = 0; bit < 8; bit++)
            sum = sum << 1 ^ (sum >> 31 ? (uint32_t)OGG_POLYNOMIAL : 0);
    }
    return sum;
}

size_t opus_head_narrow(unsigned char page[OPUS_NUMBERED_PAGE_BYTES], size_t channels)
{
    size_t bytes = OPUS_NUMBERED_PAGE_BYTES - OPUS_NUMBERED_CHANNELS + channels;
    page[PACKET_SIZE_AT] = (unsigned char)(bytes - PACKET_AT);
    page[CHANNELS_AT] = (unsigned char)channels;
    number_put(page + CHECKSUM_AT, 0, 4, false);
    number_put(page + CHECKSUM_AT, ogg_checksum(page, bytes), 4, false);
    return bytes;
}
