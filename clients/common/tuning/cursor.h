/* What may stand at one place among a module's parameters, and how a user's words become that.
 * Ranges and lengths are for rtmd to check. */
#pragma once

#include "common/refusal.h"

typedef enum CursorKind {
    CURSOR_NUMBER,
    CURSOR_BOOLEAN,
    CURSOR_CHOICE,
    CURSOR_TEXT,
    CURSOR_FILE,
    CURSOR_LIST,
    CURSOR_RECORD, /* a module, or an item of a list */
} CursorKind;

typedef struct Cursor {
    CursorKind kind;
    const cJSON *parameter; /* as docs/reference/protocol.md describes one */
    const cJSON *fields;    /* of a record, or of a list's records */
} Cursor;

Cursor cursor_of_module(const cJSON *description);

/* Moves to a member of a record, or to an item of a list. */
bool cursor_enter(Cursor *cursor, const char *name, Problem *problem);

/* Both give the value as rtmd takes it, to be freed with cJSON_Delete. Within JSON, a string is
 * read as a word is. File names are relative to the file `origin`, as in text_file_resolve. */
cJSON *cursor_read_word(Cursor cursor, const char *word, const char *origin, Problem *problem);
cJSON *cursor_read_json(Cursor cursor, const cJSON *given, const char *origin, Problem *problem);
