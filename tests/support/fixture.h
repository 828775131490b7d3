/* Short ways to build tasks through the public API. Whatever fails here fails the test. */
#pragma once

#include "fixtures/shaped.h"
#include "scratch.h"
#include "test.h"

#include <rtm/rtm.h>

#define COUNT(ARRAY) (sizeof(ARRAY) / sizeof *(ARRAY))

#define ok(CALL)                                                  \
    do {                                                          \
        if ((CALL) != kdspNoError)                                \
            fail_test("%s failed: %s", #CALL, DSPGetLastError()); \
    } while (0)

/* The call fails with that error, and its message has that text. */
#define refused(CALL, ERROR, TEXT)                  \
    do {                                            \
        assert_int_equal((CALL), (ERROR));          \
        assert_contains(DSPGetLastError(), (TEXT)); \
    } while (0)

/* A scratch folder, the test modules on the module path, and every device closed afterwards. */
int fixture_setup(void **state);
int fixture_teardown(void **state);
#define api_test(TEST) cmocka_unit_test_setup_teardown(TEST, fixture_setup, fixture_teardown)

/* A private daemon on the scratch socket, stepped unless the options say otherwise. Mono, with
 * frames of FRAME, by default. */
enum {
    FRAME = 240
};
#define device_with(...) device_open((DSPPrivateOptions){DSP_SIZED(DSPPrivateOptions), __VA_ARGS__})
#define mono_device() device_with(.channels = 1)
DSPDevice *device_open(DSPPrivateOptions options);

/* Another client of the daemon on the scratch socket. */
DSPDevice *device_join(void);
DSPDevice *device_join_dsp(size_t index);
void device_close(DSPDevice *device);
DSPDeviceInfo device_info(DSPDevice *device);

DSPSection *sound_input(DSPDevice *device);
DSPSection *sound_mix(DSPDevice *device);

DSPTask *task_new(DSPDevice *device, const char *name);
void task_start_at(DSPTask *task, DSPPatchPoint point);
void task_start_in(DSPTask *task, DSPTaskList list);
DSPTaskInfo task_info(DSPTask *task);
void assert_stopped(DSPTask *task, DSPStopReason reason);

#define OPTIONS(...) (&(DSPModuleOptions){DSP_SIZED(DSPModuleOptions), __VA_ARGS__})
DSPModule *module_load(DSPTask *task, const char *name, const DSPModuleOptions *options);
DSPModuleInfo module_info(DSPModule *module);

/* Writes a module of that shape into the scratch folder, and gives its path. */
const char *module_shape(const char *name, const Shaped *shape);

DSPSection *section(DSPModule *module, const char *name);
DSPSectionInfo section_info(DSPSection *section);
void join(DSPSection *from, DSPSection *to);

/* A FIFO of a megabyte. */
DSPFIFO *fifo_on(DSPSection *section);
void fifo_put(DSPFIFO *fifo, const float *samples, size_t count);
void fifo_get(DSPFIFO *fifo, float *samples, size_t count);

/* Reads `count` samples, and compares their bits. */
void assert_fifo_gives(DSPFIFO *fifo, const float *expected, size_t count);

/* A task of one module between two FIFOs, or between a FIFO and an ITB. */
typedef struct Stream {
    DSPTask *task;
    DSPModule *module;
    DSPFIFO *in, *out;
} Stream;

/* Each is running on return. The player sums its FIFO into the mix; the tap records what is played.
 */
Stream player_start(DSPDevice *device);
Stream tap_start(DSPDevice *device);

/* Not yet inserted. */
Stream stream_new(DSPDevice *device, const char *module, const DSPModuleOptions *options);

/* Numbers from -0.5 to 0.5 that depend on the seed alone, and are never 0. */
void noise(float *samples, size_t count, uint32_t seed);
uint32_t random_below(uint64_t *state, uint32_t limit);

/* The messages that are waiting. */
typedef struct Heard {
    DSPMessage message; /* without its pointers to text and data */
    char text[256];
    union {
        int32_t word;
        uint8_t bytes[kdspMaxMessageSize];
    };
} Heard;

typedef struct Inbox {
    size_t count;
    Heard items[256];
} Inbox;

/* Each lasts until the next call of either. The second waits for a message of that kind. */
const Inbox *inbox_take(DSPDevice *device);
const Heard *inbox_await(DSPDevice *device, DSPMessageKind kind);
