/* A tap list is refused with its line, or gives taps within the limits that read back the same. */
#include "target.h"

#include "convolution/response.h"
#include "convolution/tap_list.h"

#include <math.h>

enum {
    RATE = 48000,
    MAX_TAPS = 300, /* enough for the list to grow twice */
};

static void check_reading_back(const TapList *list)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (size_t i = 0; i < list->count; i++)
        fprintf(out, "%.9g\n", list->taps[i]);
    fclose(out);
    TapList again = tap_list_parse(text, size, RATE, list->count);
    require(again.count == list->count && !*again.warning, "%s%s", again.error, again.warning);
    for (size_t i = 0; i < list->count; i++)
        require(again.taps[i] == list->taps[i], "tap %zu", i);
    free(again.taps);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    TapList list = tap_list_parse(data, size, RATE, MAX_TAPS);
    if (*list.error) {
        require(!list.taps && list.count == 0, "%s", list.error);
        require(strncmp(list.error, "line ", 5) == 0, "%s", list.error);
        for (const char *at = list.error; *at; at++)
            require(*at >= ' ' && *at <= '~', "%s", list.error);
        return 0;
    }
    require(list.count > 0 && !list.too_long, "%zu taps", list.count);
    require(isfinite(list.rate) && list.rate > 0, "%g Hz", list.rate);
    require((double)list.count <= MAX_TAPS * list.rate / RATE + 1, "%zu taps", list.count);
    for (size_t i = 0; i < list.count; i++)
        require(fabsf(list.taps[i]) <= RESPONSE_MAX_TAP, "%g", list.taps[i]);
    check_reading_back(&list);
    free(list.taps);
    return 0;
}
