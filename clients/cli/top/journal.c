#include "journal.h"

#include <stdio.h>
#include <string.h>

void journal_add(Journal *journal, bool is_trouble, const char *text)
{
    Entry entry = {.time = time(NULL), .is_trouble = is_trouble, .repeats = 1};
    snprintf(entry.text, sizeof entry.text, "%s", text);
    if (journal->count > 0 && strcmp(journal->entries[journal->count - 1].text, entry.text) == 0)
        entry.repeats += journal->entries[--journal->count].repeats;
    if (journal->count == JOURNAL_ENTRIES)
        memmove(journal->entries, journal->entries + 1, (size_t)--journal->count * sizeof entry);
    journal->entries[journal->count++] = entry;
}

void journal_add_message(Journal *journal, const DSPMessage *message)
{
    switch (message->kind) {
    case kdspModuleMessage:
    case kdspFIFOEmptyMessage:
    case kdspFIFOLowMessage:
    case kdspFIFOFullMessage:
    case kdspFIFOHighMessage:
    case kdspFIFOLinkMessage:
        return;
    case kdspTaskInactiveMessage:
        journal_add(journal, message->reason > kdspStopFinished, message->text);
        return;
    case kdspTaskCutMessage:
    case kdspWarningMessage:
    case kdspFIFOUnderrunMessage:
    case kdspFIFOOverrunMessage:
    case kdspFrameSkippedMessage:
    case kdspDSPResetMessage:
    case kdspSoundResetMessage:
    case kdspSoundErrorMessage:
    case kdspReplacementFailedMessage:
        journal_add(journal, true, message->text);
        return;
    default:
        journal_add(journal, false, message->text);
    }
}
