/* The names and texts of enums, made from the lists in the public headers. */
#include <wire/protocol.h>

#define ERROR_NAME(SYMBOL, NUMBER, TEXT) [NUMBER] = #SYMBOL,
#define ERROR_TEXT(SYMBOL, NUMBER, TEXT) [NUMBER] = (TEXT),
#define REASON_TEXT(SYMBOL, NUMBER, NAME, TEXT) [NUMBER] = (TEXT),

/* `texts` ends with NULL. */
static const char *text_at(const char *const *texts, unsigned index, const char *otherwise)
{
    for (; *texts && index > 0; index--)
        texts++;
    return *texts ? *texts : otherwise;
}

const char *DSPErrorString(DSPError error)
{
    static const char *const texts[] = {DSP_ERRORS(ERROR_TEXT) NULL};
    return text_at(texts, error, "an unknown error");
}

const char *DSPErrorName(DSPError error)
{
    static const char *const names[] = {DSP_ERRORS(ERROR_NAME) NULL};
    return text_at(names, error, "unknown");
}

const char *DSPStopReasonString(DSPStopReason reason)
{
    static const char *const texts[] = {DSP_STOP_REASONS(REASON_TEXT) NULL};
    return text_at(texts, reason, "an unknown reason");
}

const char *DSPStopReasonName(DSPStopReason reason)
{
    return text_at(stop_reason_names, reason, "unknown");
}

const char *DSPMessageKindName(DSPMessageKind kind)
{
    return text_at(message_names, kind, "unknown");
}

const char *DSPPatchPointName(DSPPatchPoint point)
{
    return text_at(point_names, point, "unknown");
}
