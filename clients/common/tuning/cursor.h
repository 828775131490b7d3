/* What may stand at one place among a module's parameters, and how a user's words become that.
 * Ranges and lengths are for rtmd to check. */
#ifndef RTM_CLI_SLOT_H
#define RTM_CLI_SLOT_H

#include "common/refusal.h"

#include <cJSON.h>

typedef enum SlotKind {
    SLOT_NUMBER,
    SLOT_BOOLEAN,
    SLOT_CHOICE,
    SLOT_TEXT,
    SLOT_FILE,
    SLOT_LIST,
    SLOT_RECORD, /* a module, or an item of a list */
} SlotKind;

typedef struct Slot {
    SlotKind kind;
    const cJSON *parameter; /* as docs/reference/protocol.md describes one */
    const cJSON *fields;    /* of a record, or of a list's records */
} Slot;

Slot slot_of_module(const cJSON *description);

/* Moves to a member of a record, or to an item of a list. */
bool slot_enter(Slot *slot, const char *name, Refusal *refusal);

/* Both give the value as rtmd takes it, to be freed with cJSON_Delete. Within JSON, a string is
 * read as a word is. File names are relative to the file `origin`, as in text_file_resolve. */
cJSON *slot_read_word(Slot slot, const char *word, const char *origin, Refusal *refusal);
cJSON *slot_read_json(Slot slot, const cJSON *given, const char *origin, Refusal *refusal);

#endif
