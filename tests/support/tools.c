#include "tools.h"

#include <stdio.h>

const char *shell(const char *format, ...)
{
    static char output[4096];
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    Process process;
    if (process_run(&process, ARGV("sh", "-ec", line)) != 0)
        fail_test("%s failed: %s", line, process.err.text);
    snprintf(output, sizeof output, "%s", process.out.text);
    process_free(&process);
    return output;
}

void speech_make(const char *path, unsigned rate)
{
    shell("espeak-ng -w voice.wav 'Nobody is at home. Please speak after the tone.';"
          "sox -D voice.wav %s gain -3 rate %u",
          path, rate);
}

Signal raw_read(const char *path)
{
    size_t bytes = 0;
    char *data = scratch_read(path, &bytes);
    Signal signal = signal_silence(1, bytes / sizeof(float));
    memcpy(signal.samples, data, signal.length * sizeof(float));
    free(data);
    return signal;
}

void raw_write(const char *path, Signal signal)
{
    scratch_write_bytes(path, signal.samples, signal.length * sizeof(float));
}

const char *multimon_keys(const char *path)
{
    return shell("sox -D %s -r 22050 -c 1 keys.s16;"
                 "multimon-ng -q -a DTMF -t raw keys.s16 | sed 's/DTMF: //' | tr -d '\\n'",
                 path);
}
