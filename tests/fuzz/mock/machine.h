/* The machine around rtmd: a disk that holds one file in memory, a worker that is not a thread, a
 * time that stands still, and no sound card, sound server or real-time priority. */
#pragma once

#include <stdbool.h>

/* Does the work that was queued. False if there was none. */
bool machine_work(void);

/* The file's text, or "". */
const char *machine_disk(void);
void machine_wipe_disk(void);
