/* What a DSPDevice holds.
 *
 * abidw records a DSPDevice parameter only if the file that defines the call includes this header.
 * To match the released baseline, sound.c must include it, and task_file_build.c must not. */
#pragma once

#include "connection.h"
#include "handle.h"

struct DSPDevice {
    size_t index; /* of the DSP */
    Connection connection;
    HandleTable handles;

    pthread_mutex_t notes_lock;
    cJSON *notes; /* for DSPSynchronizeTasks, as it will send them; NULL while there are none */
};
