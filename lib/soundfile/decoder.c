#include "decoder.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

Decoder *decoder_reject(Rejection *rejection, RejectionKind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rejection->text, sizeof rejection->text, format, arguments);
    va_end(arguments);
    rejection->kind = kind;
    return NULL;
}

Decoder *decoder_reject_channels(Rejection *rejection, int channels)
{
    return decoder_reject(rejection, REJECTION_FINAL,
                          "it has %d channels, and rtm takes %d at most", channels,
                          kdspMaxChannels);
}

void losses_note_damage(Losses *losses, const char *cause)
{
    losses->is_damaged = true;
    if (!*losses->cause)
        snprintf(losses->cause, sizeof losses->cause, "%.*s", (int)strcspn(cause, "\n"), cause);
}
