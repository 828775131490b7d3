/* The FIFO calls that ask rtmd. Those that work on shared memory are in fifo_ring.c. */
#include "call.h"
#include "device.h"

#include <rtm/fifo.h>
#include <wire/fifo_layout.h>

static void send_for_fifo(Call *call, DSPFIFO **fifo)
{
    call_require(call, fifo, "fifo");
    Handle *made = call_send_for_handle(call, HANDLE_FIFO, NULL);
    if (!made)
        return;
    size_t bytes = json_size(call->answer.result, "bytes");
    call->error = bytes ? handle_map(&call->device->handles, made, call->answer.descriptor,
                                     FIFO_DATA_OFFSET + bytes)
                        : error_set(kdspProtocolError, "rtmd made a FIFO of no size");
    if (call->error) {
        Problem cause = *error_last();
        DSPDisposeFIFO((DSPFIFO *)made);
        *error_last() = cause;
    } else {
        *fifo = (DSPFIFO *)made;
    }
}

static DSPError new_fifo(Call call, size_t bytes, DSPFIFO **fifo)
{
    call_add_number(&call, "bytes", (double)bytes);
    send_for_fifo(&call, fifo);
    return call_end(&call);
}

DSPError DSPNewProbe(DSPTask *task, const char *wire, size_t samples, DSPFIFO **fifo,
                     DSPProbeInfo *info)
{
    Call call = call_about(task, HANDLE_TASK, "probe.new");
    call_add_text(&call, "wire", wire);
    call_add_number(&call, "samples", (double)samples);
    if (info)
        call_require_sized(&call, info, "info");
    send_for_fifo(&call, fifo);
    DSPProbeInfo ours = {.channels = json_u32(call.answer.result, "channels"),
                         .length = json_u32(call.answer.result, "length"),
                         .rate = json_number(call.answer.result, "rate", 0)};
    return call_end_with(&call, info, &ours, sizeof ours);
}

DSPError DSPNewFIFO(DSPSection *section, size_t bytes, DSPFIFO **fifo)
{
    return new_fifo(call_about(section, HANDLE_SECTION, "fifo.new"), bytes, fifo);
}

DSPError DSPNewSpareFIFO(DSPDevice *device, size_t bytes, DSPFIFO **fifo)
{
    return new_fifo(call_begin(device, "fifo.new"), bytes, fifo);
}

DSPError DSPConnectFIFO(DSPFIFO *fifo, DSPSection *section)
{
    Call call = call_about(fifo, HANDLE_FIFO, "fifo.connect");
    call_add_handle(&call, "section", section);
    return call_for_nothing(&call);
}

DSPError DSPFIFOAddHostReader(DSPFIFO *fifo)
{
    Call call = call_about(fifo, HANDLE_FIFO, "fifo.connect");
    return call_for_nothing(&call);
}

DSPError DSPDisposeFIFO(DSPFIFO *fifo)
{
    Call call = call_about(fifo, HANDLE_FIFO, "fifo.dispose");
    return call_for_disposal(&call);
}

DSPError DSPFIFOReset(DSPFIFO *fifo)
{
    Call call = call_about(fifo, HANDLE_FIFO, "fifo.reset");
    return call_for_nothing(&call);
}

DSPError DSPFIFOLink(DSPFIFO *fifo, DSPFIFO *next)
{
    Call call = call_about(fifo, HANDLE_FIFO, "fifo.link");
    call_add_handle(&call, "spare", next);
    return call_for_nothing(&call);
}

DSPError DSPFIFOSwap(DSPFIFO *fifo, DSPFIFO *spare)
{
    Call call = call_about(fifo, HANDLE_FIFO, "fifo.swap");
    call_add_handle(&call, "spare", spare);
    return call_for_nothing(&call);
}
