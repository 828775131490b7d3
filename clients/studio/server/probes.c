#include "probes.h"

#include <endian.h>

enum {
    FIFO_SAMPLES = 1 << 15, /* of each channel; rtmd drops the frames that find no room */
};

/* With 0 it finds a free place. */
static Probe *probes_find(Probes *probes, double number)
{
    for (Probe *probe = probes->all; probe < probes->all + MOST_PROBES; probe++)
        if (probe->number == number)
            return probe;
    return NULL;
}

bool probes_open(Probes *probes, DSPTask *task, const char *wire, Call *call)
{
    DSPProbeInfo info = {DSP_SIZED(DSPProbeInfo)};
    DSPFIFO *fifo = NULL;
    Probe *probe = probes_find(probes, 0);
    if (!probe)
        return call_refuse(call, kdspLimitReached, "a page may have %d probes open; close one",
                           MOST_PROBES);
    if (!call_check(call, DSPNewProbe(task, wire, FIFO_SAMPLES, &fifo, &info)))
        return false;
    *probe = (Probe){++probes->last_number, fifo, sizeof(float) * info.length * info.channels};
    call_give(call, "probe", cJSON_CreateNumber(probe->number));
    call_give(call, "channels", cJSON_CreateNumber(info.channels));
    call_give(call, "rate", cJSON_CreateNumber(info.rate));
    return true;
}

static void probe_close(Probe *probe)
{
    DSPDisposeFIFO(probe->fifo);
    *probe = (Probe){0};
}

void probes_close(Probes *probes, double number)
{
    Probe *probe = probes_find(probes, number);
    if (probe && probe->number)
        probe_close(probe);
}

bool probes_are_open(const Probes *probes)
{
    for (size_t i = 0; i < MOST_PROBES; i++)
        if (probes->all[i].number)
            return true;
    return false;
}

static void probe_end(Probe *probe, Page *page)
{
    page_send_text(
        page, string_new("{\"news\":\"probe.ended\",\"params\":{\"probe\":%u}}", probe->number));
    probe_close(probe);
}

static void probe_pump(Probe *probe, Page *page)
{
    bool finished = DSPFIFOIsFinished(probe->fifo);
    size_t bytes = DSPFIFOGetReadCount(probe->fifo) / probe->frame_bytes * probe->frame_bytes;
    if (bytes > 0) {
        uint32_t number = htole32(probe->number);
        Packet *packet = packet_new(sizeof number + bytes, true);
        memcpy(packet_contents(packet), &number, sizeof number);
        DSPFIFORead(probe->fifo, packet_contents(packet) + sizeof number, bytes, &bytes);
        packet->size = sizeof number + bytes;
        page_send(page, packet);
    }
    if (finished)
        probe_end(probe, page);
}

void probes_pump(Probes *probes, Page *page)
{
    for (Probe *probe = probes->all; probe < probes->all + MOST_PROBES; probe++)
        if (probe->number)
            probe_pump(probe, page);
}

void probes_end(Probes *probes, Page *page)
{
    for (Probe *probe = probes->all; probe < probes->all + MOST_PROBES; probe++)
        if (probe->number)
            probe_end(probe, page);
}
