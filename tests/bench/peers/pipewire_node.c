/* A node on the PipeWire server that $PIPEWIRE_REMOTE names. */
#include "insert.h"

#include <pipewire/filter.h>
#include <pipewire/pipewire.h>

static void *inputs[CHANNELS], *outputs[CHANNELS];

static void process(void *context, struct spa_io_position *position)
{
    (void)context;
    uint32_t length = (uint32_t)position->clock.duration;
    const float *in[CHANNELS];
    float *out[CHANNELS];
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        in[channel] = pw_filter_get_dsp_buffer(inputs[channel], length);
        out[channel] = pw_filter_get_dsp_buffer(outputs[channel], length);
    }
    insert_process(in, out, length);
}

static void *add_port(struct pw_filter *filter, const char *name, enum pw_direction direction)
{
    struct pw_properties *properties = pw_properties_new(
        PW_KEY_FORMAT_DSP, "32 bit float mono audio", PW_KEY_PORT_NAME, name, NULL);
    void *port = pw_filter_add_port(filter, direction, PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0,
                                    properties, NULL, 0);
    if (!port)
        trial_fail("PipeWire refused the port %s", name);
    return port;
}

static struct pw_filter *connect_filter(struct pw_loop *loop, const char *name)
{
    static const struct pw_filter_events events = {PW_VERSION_FILTER_EVENTS, .process = process};
    struct pw_filter *filter = pw_filter_new_simple(
        loop, name, pw_properties_new(PW_KEY_NODE_NAME, name, NULL), &events, NULL);
    if (!filter)
        trial_fail("PipeWire refused the filter %s", name);
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        inputs[channel] = add_port(filter, insert_inputs[channel], PW_DIRECTION_INPUT);
        outputs[channel] = add_port(filter, insert_outputs[channel], PW_DIRECTION_OUTPUT);
    }
    if (pw_filter_connect(filter, PW_FILTER_FLAG_RT_PROCESS, NULL, 0) < 0)
        trial_fail("PipeWire did not connect %s", name);
    return filter;
}

int main(int argc, char **argv)
{
    const char *name = insert_configure(argc, argv);
    node_block_signals();
    pw_init(NULL, NULL);
    struct pw_thread_loop *thread = pw_thread_loop_new(name, NULL);
    if (!thread)
        trial_fail("cannot make PipeWire's loop");
    struct pw_filter *filter = connect_filter(pw_thread_loop_get_loop(thread), name);
    if (pw_thread_loop_start(thread) < 0)
        trial_fail("cannot start PipeWire's loop");
    node_serve();
    pw_thread_loop_stop(thread);
    pw_filter_destroy(filter);
    pw_thread_loop_destroy(thread);
    return 0;
}
