#include "pcm_names.h"

#include <alsa/asoundlib.h>

enum {
    MOST_HDMI = 16,  /* on one card */
    MOST_STEPS = 16, /* from a name to a card */
};

typedef struct Address {
    int card, device;
} Address;

static const Address nowhere = {-1, -1};

/* `pcm` is of the type hw, where a card is given by its number or by its name. */
static Address address_read(snd_config_t *pcm)
{
    snd_config_t *member = NULL;
    const char *name = NULL;
    long card = -1;
    long device = 0;
    if (snd_config_search(pcm, "card", &member) < 0)
        return nowhere;
    if (snd_config_get_string(member, &name) >= 0)
        card = snd_card_get_index(name);
    else
        snd_config_get_integer(member, &card);
    if (snd_config_search(pcm, "device", &member) >= 0)
        snd_config_get_integer(member, &device);
    return card < 0 ? nowhere : (Address){(int)card, (int)device};
}

/* Goes from plugin to slave, until that is a name or there is none. */
static snd_config_t *innermost(snd_config_t *pcm, bool plays)
{
    for (snd_config_t *slave = NULL;
         snd_config_get_type(pcm) == SND_CONFIG_TYPE_COMPOUND &&
         (snd_config_search(pcm, "slave.pcm", &slave) >= 0 ||
          snd_config_search(pcm, plays ? "playback.pcm" : "capture.pcm", &slave) >= 0);)
        pcm = slave;
    return pcm;
}

static Address address_search(snd_config_t *top, const char *name, bool plays)
{
    Address address = nowhere;
    snd_config_t *holder = NULL; /* of `name` */
    for (int step = 0; name && step < MOST_STEPS; step++) {
        snd_config_t *definition = NULL;
        if (snd_config_search_definition(top, "pcm", name, &definition) < 0)
            break;
        if (holder)
            snd_config_delete(holder);
        holder = definition;
        snd_config_t *pcm = innermost(definition, plays);
        if (snd_config_get_string(pcm, &name) < 0) {
            address = address_read(pcm);
            break;
        }
    }
    if (holder)
        snd_config_delete(holder);
    return address;
}

static void keep_quiet(const char *file, int line, const char *function, int error,
                       const char *format, va_list arguments)
{
    (void)file, (void)line, (void)function, (void)error, (void)format, (void)arguments;
}

static Address address_of(const char *name, bool plays)
{
    snd_config_t *top = NULL;
    Address address = nowhere;
    snd_local_error_handler_t before = snd_lib_error_set_local(keep_quiet);
    if (snd_config_update_ref(&top) >= 0) {
        address = address_search(top, name, plays);
        snd_config_unref(top);
    }
    snd_lib_error_set_local(before);
    return address;
}

int pcm_name_card(const char *name, bool plays)
{
    return address_of(name, plays).card;
}

int pcm_name_hdmi(int card, int device)
{
    for (int index = 0; index < MOST_HDMI; index++) {
        char name[32];
        snprintf(name, sizeof name, "hdmi:%d,%d", card, index);
        Address address = address_of(name, true);
        if (address.card != card)
            break;
        if (address.device == device)
            return index;
    }
    return -1;
}
