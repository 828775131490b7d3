#include "pcm.h"

#include "plugin.h"

#include <sys/timerfd.h>

enum {
    LEAST_TICK_NS = 500000,
    MOST_TICK_NS = 50000000,
    STANDSTILL_NS = 500000000,
};

/* ---- Errors and the timer ---- */

static int show_loss(Pcm *pcm)
{
    if (pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_DISCONNECTED);
    return pcm->lost ? -ENODEV : 0;
}

int pcm_check(Pcm *pcm, DSPError error)
{
    if (!error)
        return 0;
    if (!pcm->lost)
        SNDERR("rtm: %s", pcm->port.failure ? pcm->port.failure : DSPGetLastError());
    pcm->lost |= error == kdspDaemonLost;
    show_loss(pcm);
    return plugin_translate(error);
}

void pcm_set_timer(Pcm *pcm, bool ticking)
{
    int64_t ns = pcm_duration_ns(pcm, pcm->io.period_size) / 4;
    struct timespec tick = {0, ns < LEAST_TICK_NS  ? LEAST_TICK_NS
                               : ns > MOST_TICK_NS ? MOST_TICK_NS
                                                   : (long)ns};
    pcm->ticking = ticking;
    timerfd_settime(pcm->timer, 0, &(struct itimerspec){tick, {0, ticking}}, NULL);
}

/* ---- The application's pointer ---- */

int64_t pcm_application_lead(const Pcm *pcm)
{
    uint64_t ahead =
        (pcm->io.appl_ptr + pcm->boundary - pcm->host_position % pcm->boundary) % pcm->boundary;
    return ahead < pcm->boundary / 2 ? (int64_t)ahead : -(int64_t)(pcm->boundary - ahead);
}

/* A reset puts both of ALSA's pointers back to 0. */
static bool was_reset(const Pcm *pcm)
{
    return pcm->io.appl_ptr == 0 && pcm->io.hw_ptr == 0 &&
           (pcm->reported != 0 || (pcm_plays(pcm) && pcm_application_lead(pcm) != 0));
}

void pcm_follow_application(Pcm *pcm)
{
    Port *port = &pcm->port;
    if (pcm->sealed || !port->stream.fifo)
        return;
    if (was_reset(pcm)) {
        pcm->stale |= pcm_check(pcm, port_reset(port)) < 0;
        pcm->host_position = pcm->dsp_position = pcm->reported = 0;
    }
    int64_t lead = pcm_application_lead(pcm);
    if (lead == 0)
        return;
    if (lead > 0)
        pcm->host_position += port->calls->move(port, NULL, 0, (size_t)lead);
    else if (port->calls->rewind(port, (size_t)-lead))
        pcm->host_position -= (size_t)-lead;
    else
        pcm->stale = true;
}

/* ---- Starting and stopping ---- */

int pcm_measure_path(Pcm *pcm)
{
    const DSPDeviceInfo *info = &pcm->info;
    int error = pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &pcm->info));
    uint64_t samples = pcm_plays(pcm) ? info->output_latency + info->postprocess_latency
                                      : info->input_latency + info->preprocess_latency;
    if (!error)
        pcm->beyond = (uint32_t)(samples * pcm->io.rate / info->rate);
    return error;
}

int pcm_activate(Pcm *pcm)
{
    int error = pcm_check(pcm, DSPSetTaskActive(pcm->port.stream.task));
    pcm->start_due_ns = 0;
    pcm->running = !error;
    pcm->alive_ns = monotonic_now();
    return error ? error : pcm_measure_path(pcm);
}

/* A card takes its samples one by one, but the DSP takes a whole frame at once. So a write of a
 * frame or less that starts the stream would leave it dry before the next write could come. */
bool pcm_is_too_short(const Pcm *pcm)
{
    return pcm->host_position <= pcm_count_in_frames(pcm, 1);
}

void pcm_follow_start(Pcm *pcm)
{
    if (!pcm->start_due_ns || (pcm_is_too_short(pcm) && monotonic_now() < pcm->start_due_ns))
        return;
    if (pcm_activate(pcm) < 0 && !pcm->lost)
        snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_XRUN);
}

/* The timer wakes any thread that is waiting. */
int pcm_stop(Pcm *pcm)
{
    pcm_set_timer(pcm, true);
    pcm->running = pcm->draining = false;
    pcm->start_due_ns = 0;
    return pcm->port.stream.task ? pcm_check(pcm, DSPSetTaskInactive(pcm->port.stream.task)) : 0;
}

static bool drain_is_done(const Pcm *pcm)
{
    if (!pcm_plays(pcm))
        return pcm->port.calls->count_waiting(&pcm->port) == 0 && pcm_application_lead(pcm) == 0;
    /* What the port converted for the old gear would play at the wrong pitch. */
    if (pcm->stale && pcm->port.conversion)
        return true;
    /* The last sample has left the task, and has still to reach the loudspeaker. */
    return pcm->ended_ns && monotonic_now() - pcm->ended_ns >= pcm_duration_ns(pcm, pcm->beyond);
}

int pcm_end_drain(Pcm *pcm)
{
    snd_pcm_ioplug_set_state(&pcm->io, SND_PCM_STATE_SETUP);
    return pcm_stop(pcm);
}

static void follow_drain(Pcm *pcm)
{
    if (pcm->draining && drain_is_done(pcm))
        pcm_end_drain(pcm);
}

/* ---- What rtmd says ---- */

static void on_message(const DSPMessage *message, void *context)
{
    Pcm *pcm = context;
    bool stopped =
        message->kind == kdspTaskInactiveMessage && message->task == pcm->port.stream.task;
    bool failed = stopped && message->reason != kdspStopFinished;
    if (failed || message->kind == kdspWarningMessage)
        SNDERR("rtm: %s", message->text);
    pcm->lost |= failed;
    if (stopped)
        pcm->ended_ns = monotonic_now();
    pcm->stale |= message->kind == kdspGearMessage;
    if (message->kind == kdspMessagesLostMessage)
        pcm_check(pcm, stream_recall(&pcm->port.stream, pcm->device,
                                     pcm->running && !pcm->start_due_ns && !pcm->ended_ns,
                                     on_message, pcm));
}

/* A stream that stands still asks rtmd something, and librtm then finds out whether rtmd is frozen.
 */
static void watch_daemon(Pcm *pcm)
{
    DSPDeviceInfo info = {DSP_SIZED(DSPDeviceInfo)};
    int64_t moved_ns = 0;
    DSPFIFOGetTimedCount(pcm->port.stream.fifo, &moved_ns);
    if (moved_ns == pcm->moved_ns) {
        if (monotonic_now() - pcm->alive_ns < STANDSTILL_NS)
            return;
        pcm_check(pcm, DSPUpdateCPUDeviceInfo(pcm->device, &info));
    }
    pcm->moved_ns = moved_ns;
    pcm->alive_ns = monotonic_now();
}

int pcm_update(Pcm *pcm)
{
    if (pcm->running && !pcm->lost)
        watch_daemon(pcm);
    pcm_check(pcm, DSPDispatchMessages(pcm->device, 0, on_message, pcm));
    if (!pcm->lost) {
        pcm_follow_start(pcm);
        follow_drain(pcm);
    }
    return show_loss(pcm);
}
