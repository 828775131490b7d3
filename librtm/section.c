#include "call.h"
#include "device.h"

#include <rtm/section.h>

DSPError DSPGetSection(DSPModule *module, const char *name, DSPSection **section)
{
    Call call = call_about(module, HANDLE_MODULE, "section.find");
    call_add_text(&call, "name", name);
    return call_for_handle(&call, HANDLE_SECTION, section);
}

DSPError DSPGetSectionData(DSPSection *section, void **data, size_t *bytes)
{
    if (!section || !data)
        return error_missing(section ? "data" : "section");
    HandleTable *handles = &HANDLE(section)->device->handles;
    if (!handle_mapping(handles, HANDLE(section)).address) {
        Call call = call_about(section, HANDLE_SECTION, "section.map");
        if (call_send(&call))
            call.error = handle_map(handles, call.subject, call.answer.descriptor,
                                    json_size(call.answer.result, "bytes"));
        if (call_end(&call))
            return call.error;
    }
    Mapping mapping = handle_mapping(handles, HANDLE(section));
    *data = mapping.address;
    if (bytes)
        *bytes = mapping.bytes;
    return kdspNoError;
}

DSPError DSPSetSectionSize(DSPSection *section, size_t length)
{
    Call call = call_about(section, HANDLE_SECTION, "section.resize");
    call_add_number(&call, "length", (double)length);
    return call_for_nothing(&call);
}

static Call begin_connection(DSPSection *from, DSPSection *to, DSPConnection connection)
{
    if (!from)
        return call_refused(error_missing("from"));
    Call call = call_begin(HANDLE(from)->device, "section.connect");
    call_add_handle(&call, "from", from);
    call_add_handle(&call, "to", to);
    call_add_enum(&call, "connection", connection_names, connection);
    return call;
}

DSPError DSPConnectSections(DSPSection *from, DSPSection *to, DSPConnection connection)
{
    Call call = begin_connection(from, to, connection);
    return call_for_nothing(&call);
}

DSPError DSPConnectChannels(DSPSection *from, uint32_t from_channel, DSPSection *to,
                            uint32_t to_channel, uint32_t count, DSPConnection connection)
{
    Call call = begin_connection(from, to, connection);
    call_add_number(&call, "from_channel", from_channel);
    call_add_number(&call, "to_channel", to_channel);
    call_add_number(&call, "channels", count);
    return call_for_nothing(&call);
}

DSPError DSPOpenITB(DSPTask *task, DSPSection *like, uint32_t channels, DSPSection **itb)
{
    Call call = call_about(task, HANDLE_TASK, "itb.open");
    if (like)
        call_add_handle(&call, "like", like);
    if (channels)
        call_add_number(&call, "channels", channels);
    call_require(&call, itb, "itb");
    return call_for_handle(&call, HANDLE_SECTION, itb);
}

DSPError DSPCloseITB(DSPTask *task, DSPSection *itb)
{
    Call call = call_about(task, HANDLE_TASK, "itb.close");
    call_add_handle(&call, "section", itb);
    return call_for_nothing(&call);
}
