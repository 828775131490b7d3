/* The latest messages. */
#ifndef RTM_CLI_TOP_JOURNAL_H
#define RTM_CLI_TOP_JOURNAL_H

#include <rtm/rtm.h>

#include <time.h>

enum {
    JOURNAL_ENTRIES = 32,
};

typedef struct Entry {
    time_t time;
    bool is_trouble;
    size_t repeats; /* times in a row */
    char text[512];
} Entry;

/* Starts zeroed. */
typedef struct Journal {
    Entry entries[JOURNAL_ENTRIES]; /* the oldest first */
    int count;
} Journal;

void journal_add(Journal *journal, bool is_trouble, const char *text);

/* Leaves out what a healthy task says all the time. */
void journal_add_message(Journal *journal, const DSPMessage *message);

#endif
