/* The mixer `rtm`, whose control Master is rtmd's volume and mute. It outlasts a restart of rtmd,
 * since mixer programs stay open for days and do not open a lost card again. */
#include "plugin.h"

#include <alsa/control_external.h>
#include <math.h>
#include <pthread.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>

/* With either, a larger value is louder. */
typedef enum Element {
    VOLUME,
    SWITCH,
    ELEMENT_COUNT
} Element;

enum {
    STEPS_PER_DB = 10,
    RANGE_DB = 120,
    FULL_VOLUME = RANGE_DB * STEPS_PER_DB,
    RETRY_S = 1,
};

static const char *const element_names[ELEMENT_COUNT] = {"Master Playback Volume",
                                                         "Master Playback Switch"};

typedef struct Ctl {
    snd_ctl_ext_t ext;    /* first, so that its callbacks can find the rest */
    pthread_mutex_t lock; /* of all that follows */
    Settings settings;
    char *socket;      /* the settings' own copy */
    DSPDevice *device; /* NULL while rtmd is away */
    int bell;          /* a timer, readable while an event waits or it is time to look for rtmd */
    long values[ELEMENT_COUNT];    /* rtmd's, when it was last asked */
    long announced[ELEMENT_COUNT]; /* at the last event */
    long believed[ELEMENT_COUNT];  /* at the last event, or the application's last write */
} Ctl;

/* ---- Keeping up with rtmd ---- */

/* ELEMENT_COUNT if no event waits. */
static Element next_event(const Ctl *ctl)
{
    Element element = ctl->ext.subscribed ? VOLUME : ELEMENT_COUNT;
    while (element < ELEMENT_COUNT && ctl->values[element] == ctl->announced[element] &&
           ctl->values[element] == ctl->believed[element])
        element++;
    return element;
}

static void bell_set(const Ctl *ctl)
{
    struct itimerspec ring = {0};
    if (!ctl->device)
        ring.it_value.tv_sec = RETRY_S;
    else if (next_event(ctl) < ELEMENT_COUNT)
        ring.it_value.tv_nsec = 1;
    timerfd_settime(ctl->bell, 0, &ring, NULL);
}

static int device_watch(const Ctl *ctl, int operation)
{
    return epoll_ctl(ctl->ext.poll_fd, operation, DSPGetMessageDescriptor(ctl->device),
                     &(struct epoll_event){.events = EPOLLIN});
}

/* A lost connection is always readable, and would make the program spin. */
static void device_leave(Ctl *ctl)
{
    if (ctl->device)
        device_watch(ctl, EPOLL_CTL_DEL);
    DSPCloseCPUDevice(ctl->device);
    ctl->device = NULL;
    bell_set(ctl);
}

/* The program's copy of the values may be anything by now, so each gets an event. */
static bool device_rejoin(Ctl *ctl)
{
    if (plugin_sign_in(&ctl->settings, &ctl->device) || device_watch(ctl, EPOLL_CTL_ADD) != 0 ||
        DSPWatchMessages(ctl->device, ctl->ext.subscribed)) {
        device_leave(ctl);
        return false;
    }
    ctl->announced[VOLUME] = ctl->announced[SWITCH] = -1;
    return true;
}

static int check(Ctl *ctl, DSPError error)
{
    if (error)
        SNDERR("rtm: %s", DSPGetLastError());
    if (error == kdspDaemonLost)
        device_leave(ctl);
    return plugin_translate(error);
}

/* The volume is rounded down, so that a value which is stored and written back is no louder. */
static int fetch(Ctl *ctl)
{
    double attenuation = 0;
    bool mute = false;
    DSPError error = StdSndGetOutputAttenuation(ctl->device, &attenuation);
    if (!error)
        error = StdSndGetOutputMute(ctl->device, &mute);
    if (error)
        return check(ctl, error);
    ctl->values[VOLUME] = FULL_VOLUME - lrint(ceil(attenuation * STEPS_PER_DB - 1e-6));
    ctl->values[SWITCH] = !mute;
    bell_set(ctl);
    return 0;
}

static void on_message(const DSPMessage *message, void *changed)
{
    *(bool *)changed |=
        message->kind == kdspVolumeMessage || message->kind == kdspMessagesLostMessage;
}

/* Takes rtmd's messages, and asks for the values if they tell of a change, or if `always`. */
static int refresh(Ctl *ctl, bool always)
{
    bool changed = always;
    int error =
        ctl->device ? check(ctl, DSPDispatchMessages(ctl->device, 0, on_message, &changed)) : 0;
    if (!ctl->device) {
        error = device_rejoin(ctl) ? 0 : -ENODEV;
        changed = true;
    }
    return error || !changed ? error : fetch(ctl);
}

/* ALSA's simple mixer writes both elements, from its own copy, whenever either is set. If it has
 * not read its events, that copy may be louder than what the user has chosen since. */
static bool is_stale_copy(const Ctl *ctl, Element element, long value)
{
    return ctl->ext.subscribed && value == ctl->believed[element] && value > ctl->values[element];
}

/* Gives 1 if the value changed. */
static int store(Ctl *ctl, Element element, long value)
{
    int error = refresh(ctl, true);
    if (error || is_stale_copy(ctl, element, value))
        return error;
    bool changes = value != ctl->values[element];
    double attenuation = (double)(FULL_VOLUME - value) / STEPS_PER_DB;
    if (changes)
        error = check(ctl, element == VOLUME ? StdSndSetOutputAttenuation(ctl->device, attenuation)
                                             : StdSndSetOutputMute(ctl->device, !value));
    if (error)
        return error;
    ctl->believed[element] = ctl->values[element] = value;
    bell_set(ctl);
    return changes;
}

/* ---- The elements ---- */

static int elem_count(snd_ctl_ext_t *ext)
{
    (void)ext;
    return ELEMENT_COUNT;
}

static int elem_list(snd_ctl_ext_t *ext, unsigned offset, snd_ctl_elem_id_t *id)
{
    (void)ext;
    if (offset >= ELEMENT_COUNT)
        return -EINVAL;
    snd_ctl_elem_id_set_interface(id, SND_CTL_ELEM_IFACE_MIXER);
    snd_ctl_elem_id_set_name(id, element_names[offset]);
    return 0;
}

static snd_ctl_ext_key_t find_elem(snd_ctl_ext_t *ext, const snd_ctl_elem_id_t *id)
{
    (void)ext;
    for (Element element = 0; element < ELEMENT_COUNT; element++)
        if (strcmp(snd_ctl_elem_id_get_name(id), element_names[element]) == 0 &&
            snd_ctl_elem_id_get_index(id) == 0)
            return element;
    return SND_CTL_EXT_KEY_NOT_FOUND;
}

static int get_attribute(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, int *type, unsigned *access,
                         unsigned *count)
{
    (void)ext;
    *type = key == VOLUME ? SND_CTL_ELEM_TYPE_INTEGER : SND_CTL_ELEM_TYPE_BOOLEAN;
    *access = SND_CTL_EXT_ACCESS_READWRITE | (key == VOLUME ? SND_CTL_EXT_ACCESS_TLV_READ : 0);
    *count = 1;
    return 0;
}

static int get_integer_info(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *least, long *most,
                            long *step)
{
    (void)ext, (void)key;
    *least = 0;
    *most = FULL_VOLUME;
    *step = 1;
    return 0;
}

/* ---- Values and events ---- */

static Ctl *enter(snd_ctl_ext_t *ext)
{
    Ctl *ctl = (Ctl *)ext;
    pthread_mutex_lock(&ctl->lock);
    return ctl;
}

static int leave(Ctl *ctl, int result)
{
    pthread_mutex_unlock(&ctl->lock);
    return result;
}

static int read_integer(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *value)
{
    Ctl *ctl = enter(ext);
    int error = refresh(ctl, true);
    *value = ctl->values[key];
    return leave(ctl, error);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the signature is ALSA's */
static int write_integer(snd_ctl_ext_t *ext, snd_ctl_ext_key_t key, long *value)
{
    if (*value < 0 || *value > (key == VOLUME ? FULL_VOLUME : 1))
        return -EINVAL;
    Ctl *ctl = enter(ext);
    return leave(ctl, store(ctl, (Element)key, *value));
}

static void subscribe_events(snd_ctl_ext_t *ext, int subscribe)
{
    Ctl *ctl = enter(ext);
    if (ctl->device)
        check(ctl, DSPWatchMessages(ctl->device, subscribe));
    refresh(ctl, true);
    memcpy(ctl->announced, ctl->values, sizeof ctl->values);
    memcpy(ctl->believed, ctl->values, sizeof ctl->values);
    bell_set(ctl);
    leave(ctl, 0);
}

/* It never waits for an event, whatever the mode. */
static int read_event(snd_ctl_ext_t *ext, snd_ctl_elem_id_t *id, unsigned *mask)
{
    Ctl *ctl = enter(ext);
    int error = refresh(ctl, false);
    Element element = next_event(ctl);
    if (error || element == ELEMENT_COUNT)
        return leave(ctl, error && ctl->device ? error : -EAGAIN);
    ctl->announced[element] = ctl->believed[element] = ctl->values[element];
    bell_set(ctl);
    elem_list(ext, element, id);
    snd_ctl_elem_id_set_numid(id, element + 1);
    *mask = SND_CTL_EVENT_MASK_VALUE;
    return leave(ctl, 1);
}

static int poll_revents(snd_ctl_ext_t *ext, struct pollfd *sources, unsigned count,
                        unsigned short *events)
{
    (void)sources, (void)count;
    Ctl *ctl = enter(ext);
    *events = refresh(ctl, false) == 0 && next_event(ctl) < ELEMENT_COUNT ? POLLIN : 0;
    return leave(ctl, 0);
}

/* ---- Opening and closing ---- */

static void close_ctl(snd_ctl_ext_t *ext)
{
    Ctl *ctl = (Ctl *)ext;
    DSPCloseCPUDevice(ctl->device);
    if (ext->poll_fd >= 0)
        close(ext->poll_fd);
    if (ctl->bell >= 0)
        close(ctl->bell);
    pthread_mutex_destroy(&ctl->lock);
    free(ctl->socket);
    free(ctl);
}

static const snd_ctl_ext_callback_t callbacks = {
    .close = close_ctl,
    .elem_count = elem_count,
    .elem_list = elem_list,
    .find_elem = find_elem,
    .get_attribute = get_attribute,
    .get_integer_info = get_integer_info,
    .read_integer = read_integer,
    .write_integer = write_integer,
    .subscribe_events = subscribe_events,
    .read_event = read_event,
    .poll_revents = poll_revents,
};

static int sign_in(Ctl *ctl, const Settings *settings)
{
    ctl->bell = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    ctl->settings = *settings;
    if (settings->socket)
        ctl->settings.socket = ctl->socket = strdup(settings->socket);
    if (ctl->bell < 0 || (settings->socket && !ctl->socket))
        return -errno;
    int error = check(ctl, plugin_sign_in(settings, &ctl->device));
    if (error)
        return error;
    ctl->ext.poll_fd = plugin_join_descriptors(ctl->device, ctl->bell);
    return ctl->ext.poll_fd < 0 ? ctl->ext.poll_fd : 0;
}

#pragma GCC visibility push(default)

SND_CTL_PLUGIN_DEFINE_FUNC(rtm);
SND_CTL_PLUGIN_DEFINE_FUNC(rtm)
{
    /* The type, the bytes that follow, and the lowest level and the step in hundredths of a dB. */
    static const unsigned scale[] = {SND_CTL_TLVT_DB_SCALE, 2 * sizeof(unsigned),
                                     (unsigned)(-100 * RANGE_DB), 100 / STEPS_PER_DB};
    (void)root;
    Settings settings;
    int error = plugin_read_settings(conf, false, &settings);
    Ctl *ctl = error ? NULL : calloc(1, sizeof *ctl);
    if (!ctl)
        return error ? error : -ENOMEM;
    pthread_mutex_init(&ctl->lock, NULL);
    ctl->ext = (snd_ctl_ext_t){.version = SND_CTL_EXT_VERSION,
                               .card_idx = -1,
                               .id = "rtm",
                               .driver = "rtm",
                               .name = "rtm",
                               .longname = "rtm, the DSP coprocessor",
                               .mixername = "rtm",
                               .poll_fd = -1,
                               .callback = &callbacks,
                               .tlv.p = scale};
    error = sign_in(ctl, &settings);
    if (!error)
        error = snd_ctl_ext_create(&ctl->ext, name, mode);
    if (error)
        close_ctl(&ctl->ext);
    else
        *handlep = ctl->ext.handle;
    return error;
}

SND_CTL_PLUGIN_SYMBOL(rtm)

#pragma GCC visibility pop
