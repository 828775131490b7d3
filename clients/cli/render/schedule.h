/* The changes that a render makes at given times. */
#pragma once

#include "common/terminal/report.h"

typedef struct Change {
    double seconds;
    size_t order;       /* in which it was given */
    char *place;        /* for errors */
    const char *origin; /* the file that it is written in, or "" */
    /* One of these. */
    char *assignment;
    DSPTaskFile *replacement;
} Change;

/* Starts zeroed. */
typedef struct Schedule {
    Change *changes;
    size_t count, room;
    size_t next; /* the first that has not been made */
} Schedule;

/* They take "TIME:ID.PARAM=VALUE", "TIME:TASK", and a file with either on each line. `path` must
 * last as long as the schedule. */
Status schedule_add_set(Schedule *schedule, const char *text);
Status schedule_add_replacement(Schedule *schedule, const char *text);
Status schedule_add_file(Schedule *schedule, const char *path);

/* Follows the last addition. Of the changes of one time, a replacement comes first. */
Status schedule_sort(Schedule *schedule);

bool schedule_has_replacement(const Schedule *schedule);

/* The frame that the next change is due at, or UINT64_MAX. */
uint64_t schedule_next_frame(const Schedule *schedule, uint32_t rate, uint32_t frame);

/* Hands out the changes of the next time, and gives their number. */
size_t schedule_take(Schedule *schedule, const Change **changes);

/* Warns if some were never taken. */
void schedule_warn_of_rest(const Schedule *schedule);

void schedule_free(Schedule *schedule);
