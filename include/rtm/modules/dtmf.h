/* What the modules `dtmf_encode` and `dtmf_decode` tell their owner.
 *
 * Mail for `dtmf_encode` is plain text with no terminator, spelt as its `digits` parameter is:
 *
 *     DSPSendModuleMessage(dialer, "9,555", 5);
 */
#ifndef RTM_MODULES_DTMF_H
#define RTM_MODULES_DTMF_H

#include <stdint.h>

enum {
    kdspDTMFMaxDigits = 256 /* that can wait to be dialled */
};

typedef enum DSPDTMFEvent {
    kdspDTMFHeard = 1, /* the decoder heard a key go down */
    kdspDTMFDialled,   /* the encoder has ended the gap after its last digit */
    kdspDTMFBadDigit,  /* the encoder dropped a whole piece of mail, for a character in it */
    kdspDTMFTooMany,   /* the encoder dropped a whole piece of mail, for want of room */
} DSPDTMFEvent;

/* The data of a kdspModuleMessage from either module. */
typedef struct DSPDTMFMessage {
    uint32_t event; /* DSPDTMFEvent */
    int32_t digit;  /* the character that was heard, or was bad; else 0 */
} DSPDTMFMessage;

#endif
