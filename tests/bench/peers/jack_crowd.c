/* Opens up to COUNT clients of the JACK server that $JACK_DEFAULT_SERVER names, and replies how
 * many it took. They do no work, so this is the most that could play. */
#include "trial.h"

#include <jack/jack.h>
#include <stdio.h>
#include <stdlib.h>

static jack_client_t *open_client(int number)
{
    char name[32];
    snprintf(name, sizeof name, "client%d", number);
    return jack_client_open(name, JackNoStartServer, NULL);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        trial_fail("arguments: COUNT");
    int wanted = trial_count(argv[1]);
    jack_client_t **clients = calloc((size_t)wanted, sizeof(jack_client_t *));
    if (!clients)
        trial_fail("out of memory");
    int count = 0;
    while (count < wanted && (clients[count] = open_client(count)))
        count++;
    trial_reply("%d", count);
    while (count > 0)
        jack_client_close(clients[--count]);
    free(clients);
    return 0;
}
