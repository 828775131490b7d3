/* The messages that the modules `dtmf_encode` and `dtmf_decode` send to their owner.
 *
 * To give `dtmf_encode` more digits, send it plain text with no terminator, written as in its
 * `digits` parameter:
 *
 *     DSPSendModuleMessage(dialer, "9,555", 5);
 */
#ifndef RTM_MODULES_DTMF_H
#define RTM_MODULES_DTMF_H

#include <stdint.h>

enum {
    kdspDTMFMaxDigits = 256 /* the most digits that can wait to be dialled */
};

typedef enum DSPDTMFEvent {
    kdspDTMFHeard = 1, /* the decoder heard a key go down */
    kdspDTMFDialled,   /* the encoder has dialled its last digit, and the gap after it */
    kdspDTMFBadDigit,  /* the encoder dropped a whole message that had a bad character */
    kdspDTMFTooMany,   /* the encoder dropped a whole message that did not fit */
} DSPDTMFEvent;

/* The data of a kdspModuleMessage from either module. */
typedef struct DSPDTMFMessage {
    uint32_t event; /* DSPDTMFEvent */
    int32_t digit;  /* the character that was heard, or was bad; otherwise 0 */
} DSPDTMFMessage;

#endif
