/* The names and texts of enums, made from the lists in the public headers. */
#include <wire/protocol.h>

#define ERROR_NAME(SYMBOL, NUMBER, TEXT) [NUMBER] = #SYMBOL,
#define ERROR_TEXT(SYMBOL, NUMBER, TEXT) [NUMBER] = (TEXT),
#define REASON_TEXT(SYMBOL, NUMBER, NAME, TEXT) [NUMBER] = (TEXT),

const char *DSPErrorString(DSPError error)
{
    static const char *const texts[] = {DSP_ERRORS(ERROR_TEXT) NULL};
    return protocol_name(texts, error, "an unknown error");
}

const char *DSPErrorName(DSPError error)
{
    static const char *const names[] = {DSP_ERRORS(ERROR_NAME) NULL};
    return protocol_name(names, error, "unknown");
}

const char *DSPStopReasonString(DSPStopReason reason)
{
    static const char *const texts[] = {DSP_STOP_REASONS(REASON_TEXT) NULL};
    return protocol_name(texts, reason, "an unknown reason");
}

const char *DSPStopReasonName(DSPStopReason reason)
{
    return protocol_name(stop_reason_names, reason, "unknown");
}

const char *DSPMessageKindName(DSPMessageKind kind)
{
    return protocol_name(message_names, kind, "unknown");
}

const char *DSPPatchPointName(DSPPatchPoint point)
{
    return protocol_name(point_names, point, "unknown");
}
