#include "truncation.h"

#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NAME_BYTES = 4,
    /* No response is near 2 GiB: that is what a program claims when it writes to a pipe. */
    LEAST_PLACEHOLDER = 0x7EFF0000,
};

static uint64_t number_at(int file, uint64_t at, size_t bytes, bool is_big_endian)
{
    unsigned char digits[sizeof(uint64_t)];
    uint64_t number = 0;
    if (pread(file, digits, bytes, (off_t)at) != (ssize_t)bytes)
        return 0;
    for (size_t i = 0; i < bytes; i++)
        number = number << 8 | digits[is_big_endian ? i : bytes - 1 - i];
    return number;
}

static bool is_named(int file, uint64_t at, const char *name)
{
    char found[NAME_BYTES];
    return pread(file, found, sizeof found, (off_t)at) == sizeof found &&
           memcmp(found, name, sizeof found) == 0;
}

/* Where the chunk says it ends, or 0. A size has 4 bytes and is padded to an even number, or has 8
 * and is not. */
static uint64_t chunk_end(int file, uint64_t at, const char *name, size_t size_bytes,
                          bool is_big_endian)
{
    while (number_at(file, at, NAME_BYTES, is_big_endian)) {
        uint64_t size = number_at(file, at + NAME_BYTES, size_bytes, is_big_endian);
        uint64_t end = at + NAME_BYTES + size_bytes + size;
        if (size >= LEAST_PLACEHOLDER)
            break;
        if (is_named(file, at, name))
            return end;
        at = end + (size_bytes == 4 ? size % 2 : 0);
    }
    return 0;
}

static uint64_t claimed_end(int file)
{
    if (is_named(file, 0, "RIFF") || is_named(file, 0, "RIFX"))
        return chunk_end(file, 12, "data", 4, is_named(file, 0, "RIFX"));
    if (is_named(file, 0, "FORM"))
        return chunk_end(file, 12, "SSND", 4, true);
    if (is_named(file, 0, "caff"))
        return chunk_end(file, 8, "data", 8, true);
    if (is_named(file, 0, "RF64") && is_named(file, 12, "ds64"))
        return number_at(file, 20, 8, false) + 8;
    if (is_named(file, 0, "riff"))
        return number_at(file, 16, 8, false);
    bool is_big_endian = is_named(file, 0, ".snd");
    if (is_big_endian || is_named(file, 0, "dns."))
        return number_at(file, 4, 4, is_big_endian) + number_at(file, 8, 4, is_big_endian);
    return 0;
}

bool file_is_truncated(int file)
{
    struct stat status;
    uint64_t end = claimed_end(file);
    return end < LEAST_PLACEHOLDER && fstat(file, &status) == 0 && end > (uint64_t)status.st_size;
}
