#include "cards.h"

#include "pcm_names.h"

#include <alsa/asoundlib.h>

/* What follows `key` on the first line of a /proc file that starts with it, or "". */
static void proc_read(const char *path, const char *key, char *value, size_t size)
{
    char line[256];
    FILE *file = fopen(path, "re");
    *value = '\0';
    while (file && !*value && fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0)
            snprintf(value, size, "%.*s", (int)strcspn(line + strlen(key), "\n"),
                     line + strlen(key));
    if (file)
        fclose(file);
}

/* The kernel names the thread that opened it. */
static void find_holder(CardPort *port, int card, int device)
{
    char path[96];
    char value[32];
    snprintf(path, sizeof path, "/proc/asound/card%d/pcm%d%c/sub0/status", card, device,
             port->plays ? 'p' : 'c');
    proc_read(path, "owner_pid   :", value, sizeof value);
    snprintf(path, sizeof path, "/proc/%ld/status", strtol(value, NULL, 10));
    proc_read(path, "Tgid:", value, sizeof value);
    port->holder_pid = (int)strtol(value, NULL, 10);
    snprintf(path, sizeof path, "/proc/%d/comm", port->holder_pid);
    proc_read(path, "", port->holder, sizeof port->holder);
}

/* Names come from the hardware and from other programs. */
static void make_plain(char *text)
{
    for (; *text; text++)
        if (*text < ' ' || *text > '~')
            *text = '?';
}

static snd_ctl_t *card_open(int index, snd_ctl_card_info_t *card)
{
    char name[16];
    snd_ctl_t *control = NULL;
    snprintf(name, sizeof name, "hw:%d", index);
    if (snd_ctl_open(&control, name, SND_CTL_NONBLOCK) < 0)
        return NULL;
    if (snd_ctl_card_info(control, card) >= 0)
        return control;
    snd_ctl_close(control);
    return NULL;
}

void cards_name(int card, char *name, size_t size)
{
    snd_ctl_card_info_t *info = NULL;
    snd_ctl_card_info_alloca(&info);
    snd_ctl_t *control = card_open(card, info);
    snprintf(name, size, "%s", control ? snd_ctl_card_info_get_id(info) : "");
    if (control)
        snd_ctl_close(control);
}

bool cards_name_port(int card, int device, bool plays, char *name, size_t size)
{
    char id[32];
    int hdmi = plays ? pcm_name_hdmi(card, device) : -1;
    cards_name(card, id, sizeof id);
    snprintf(name, size, "alsa:%s:%s,%d", hdmi < 0 ? "hw" : "hdmi", id, hdmi < 0 ? device : hdmi);
    return hdmi >= 0;
}

static bool port_describe(CardPort *port, snd_ctl_t *control, const snd_ctl_card_info_t *card,
                          int device)
{
    snd_pcm_info_t *info = NULL;
    snd_pcm_info_alloca(&info);
    snd_pcm_info_set_device(info, (unsigned)device);
    snd_pcm_info_set_stream(info, port->plays ? SND_PCM_STREAM_PLAYBACK : SND_PCM_STREAM_CAPTURE);
    if (snd_ctl_pcm_info(control, info) < 0)
        return false;
    cards_name_port(snd_ctl_card_info_get_card(card), device, port->plays, port->device,
                    sizeof port->device);
    snprintf(port->description, sizeof port->description, "%s: %s",
             snd_ctl_card_info_get_name(card), snd_pcm_info_get_name(info));
    port->busy = snd_pcm_info_get_subdevices_avail(info) == 0;
    find_holder(port, snd_ctl_card_info_get_card(card), device);
    make_plain(port->description);
    make_plain(port->holder);
    return true;
}

static void card_visit(int index, void (*visit)(const CardPort *, void *), void *context)
{
    snd_ctl_card_info_t *card = NULL;
    snd_ctl_card_info_alloca(&card);
    snd_ctl_t *control = card_open(index, card);
    if (!control)
        return;
    for (int device = -1; snd_ctl_pcm_next_device(control, &device) >= 0 && device >= 0;) {
        for (int captures = 0; captures < 2; captures++) {
            CardPort port = {.plays = !captures};
            if (port_describe(&port, control, card, device))
                visit(&port, context);
        }
    }
    snd_ctl_close(control);
}

void cards_each(void (*visit)(const CardPort *port, void *context), void *context)
{
    for (int index = -1; snd_card_next(&index) >= 0 && index >= 0;)
        card_visit(index, visit, context);
    snd_config_update_free_global();
}

typedef struct Summary {
    bool plays;
    char *text;
    size_t size;
} Summary;

static void summary_add(const CardPort *port, void *context)
{
    const Summary *summary = context;
    char state[64] = "";
    size_t used = strlen(summary->text);
    if (port->busy && port->holder_pid)
        snprintf(state, sizeof state, " [held by %s, pid %d]", port->holder, port->holder_pid);
    else if (port->busy)
        strcpy(state, " [busy]");
    if (port->plays == summary->plays)
        snprintf(summary->text + used, summary->size - used, "%s%s%s", used ? "; " : "",
                 port->device, state);
}

void cards_summarise(bool plays, char *text, size_t size)
{
    *text = '\0';
    cards_each(summary_add, &(Summary){plays, text, size});
    if (!*text)
        snprintf(text, size, "this user can reach none");
}
