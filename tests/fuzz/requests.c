/* Whatever clients send, each request gets one well-formed answer, one that fails changes nothing,
 * and in the end all is given back. */
#include "script.h"
#include "snapshot.h"
#include "target.h"

/* A snapshot costs more than a request, so only the lines that end in the input's last bytes get
 * one. Any line can come to be there. */
enum {
    WATCHED_BYTES = 100
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static Script script;
    script_open(&script, data, size, true);
    while (script_next(&script)) {
        bool watched = script.end - script.rest < WATCHED_BYTES && *script.line != '!';
        char *before = watched ? snapshot_take(&script.rtmd) : NULL;
        if (script_run(&script) == OUTCOME_ERROR && before)
            snapshot_require(&script.rtmd, before, script.error.text);
        free(before);
    }
    script_close(&script);
    return 0;
}
