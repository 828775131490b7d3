#include "methods.h"

#include "manager/manager.h"
#include "params.h"
#include "report.h"

#include <wire/protocol.h>

static bool open_client(Request *request)
{
    uint32_t protocol = 0;
    uint32_t dsp = 0;
    const char *name = NULL;
    if (!param_count(request, "protocol", REQUIRED, 1, UINT32_MAX, &protocol) ||
        !param_count(request, "dsp", OPTIONAL, 0, UINT32_MAX, &dsp) ||
        !param_text(request, "name", OPTIONAL, &name))
        return false;
    if (protocol > PROTOCOL_VERSION)
        return problem_set(&request->problem, kdspProtocolError,
                           "the client speaks protocol %u, and rtmd " RTM_VERSION
                           " only %d; upgrade rtmd",
                           protocol, PROTOCOL_VERSION);
    if (dsp >= request->manager->dsp_count)
        return refuse_index(request, dsp, "DSP");
    return client_sign_in(request->client, dsp, name, &request->problem) &&
           answer_handle(request, "client", &request->client->object);
}

static bool close_client(Request *request)
{
    client_empty(request->manager, request->client);
    return true;
}

static bool watch(Request *request)
{
    bool watching = false;
    bool valid = param_boolean(request, "watch", REQUIRED, &watching);
    if (valid)
        peer_set_watching(request->peer, watching);
    return valid;
}

static bool client_at(Request *request)
{
    uint32_t index = 0;
    uint32_t passed = 0;
    if (!param_count(request, "index", REQUIRED, 0, UINT32_MAX, &index))
        return false;
    LIST_EACH (Client, client, &request->manager->clients, link)
        if (passed++ == index)
            return answer_handle(request, "client", &client->object);
    return refuse_index(request, index, "client");
}

static bool client_info(Request *request)
{
    const Client *client = param_handle(request, "client", OBJECT_CLIENT, TO_LOOK);
    if (client)
        report_client(client, request->result);
    return client;
}

const Method client_methods[] = {
    {"client.open", " protocol name dsp ", open_client, LOOKS, NULL},
    {"client.close", " ", close_client, CHANGES, NULL},
    {"client.watch", " watch ", watch, LOOKS, NULL},
    {"client.at", " index ", client_at, LOOKS, NULL},
    {"client.info", " client ", client_info, LOOKS, NULL},
    {0},
};
