/* A node on the JACK server that $JACK_DEFAULT_SERVER names. */
#include "insert.h"

#include <jack/jack.h>

static jack_port_t *inputs[CHANNELS], *outputs[CHANNELS];

static int process(jack_nframes_t length, void *context)
{
    (void)context;
    const float *in[CHANNELS];
    float *out[CHANNELS];
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        in[channel] = jack_port_get_buffer(inputs[channel], length);
        out[channel] = jack_port_get_buffer(outputs[channel], length);
    }
    insert_process(in, out, length);
    return 0;
}

static jack_port_t *add_port(jack_client_t *client, const char *name, unsigned long direction)
{
    jack_port_t *port = jack_port_register(client, name, JACK_DEFAULT_AUDIO_TYPE, direction, 0);
    if (!port)
        trial_fail("JACK refused the port %s", name);
    return port;
}

int main(int argc, char **argv)
{
    const char *name = insert_configure(argc, argv);
    node_block_signals();
    jack_client_t *client = jack_client_open(name, JackNoStartServer | JackUseExactName, NULL);
    if (!client)
        trial_fail("JACK refused the client %s", name);
    for (size_t channel = 0; channel < CHANNELS; channel++) {
        inputs[channel] = add_port(client, insert_inputs[channel], JackPortIsInput);
        outputs[channel] = add_port(client, insert_outputs[channel], JackPortIsOutput);
    }
    if (jack_set_process_callback(client, process, NULL) != 0 || jack_activate(client) != 0)
        trial_fail("JACK did not activate %s", name);
    node_serve();
    jack_client_close(client);
    return 0;
}
