#include "reservation.h"

#include "base/thread.h"

#include <dbus/dbus.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define INTERFACE "org.freedesktop.ReserveDevice1"

enum {
    /* Above WirePlumber's -20 and PulseAudio's 0, and below JACK's. */
    PRIORITY = 10,
    ANSWER_MS = 2000,
    OWNER_ANSWER_MS = 5000,
    GREETING_STEP_MS = 100,
    STACK_BYTES = 256 << 10,
};

/* The thread's own. A byte on `line` makes it ask, and it answers with a bool. */
typedef struct Agent {
    int line;
    char address[PATH_MAX], name[64], path[64], device[16];
    DBusConnection *bus;
} Agent;

/* ---- Answering ---- */

static bool append_variant(DBusMessage *reply, const char *signature, const void *value)
{
    DBusMessageIter outer;
    DBusMessageIter inner;
    dbus_message_iter_init_append(reply, &outer);
    return dbus_message_iter_open_container(&outer, DBUS_TYPE_VARIANT, signature, &inner) &&
           dbus_message_iter_append_basic(&inner, *signature, value) &&
           dbus_message_iter_close_container(&outer, &inner);
}

static bool append_property(const Agent *agent, DBusMessage *request, DBusMessage *reply)
{
    const char *interface = NULL;
    const char *name = NULL;
    if (!dbus_message_get_args(request, NULL, DBUS_TYPE_STRING, &interface, DBUS_TYPE_STRING, &name,
                               DBUS_TYPE_INVALID))
        return false;
    if (strcmp(name, "Priority") == 0)
        return append_variant(reply, "i", &(dbus_int32_t){PRIORITY});
    if (strcmp(name, "ApplicationName") == 0)
        return append_variant(reply, "s", &(const char *){"rtmd"});
    return strcmp(name, "ApplicationDeviceName") == 0 &&
           append_variant(reply, "s", &(const char *){agent->device});
}

/* Whoever asks for the card is refused: rtmd has it only while admitted work needs it. */
static bool append_answer(const Agent *agent, DBusMessage *request, DBusMessage *reply)
{
    if (dbus_message_is_method_call(request, INTERFACE, "RequestRelease"))
        return dbus_message_append_args(reply, DBUS_TYPE_BOOLEAN, &(dbus_bool_t){FALSE},
                                        DBUS_TYPE_INVALID);
    return dbus_message_is_method_call(request, DBUS_INTERFACE_PROPERTIES, "Get") &&
           append_property(agent, request, reply);
}

static DBusHandlerResult on_message(DBusConnection *bus, DBusMessage *request, void *agent)
{
    bool is_call = dbus_message_get_type(request) == DBUS_MESSAGE_TYPE_METHOD_CALL;
    DBusMessage *reply = is_call ? dbus_message_new_method_return(request) : NULL;
    bool answered =
        reply && append_answer(agent, request, reply) && dbus_connection_send(bus, reply, NULL);
    if (reply)
        dbus_message_unref(reply);
    return answered ? DBUS_HANDLER_RESULT_HANDLED : DBUS_HANDLER_RESULT_NOT_YET_HANDLED;
}

/* ---- Asking ---- */

/* If another has the name, this joins the queue for it. */
static int name_request(const Agent *agent, unsigned flags)
{
    return dbus_bus_request_name(agent->bus, agent->name, flags, NULL);
}

static bool owner_agrees(const Agent *agent)
{
    dbus_bool_t agrees = FALSE;
    DBusMessage *reply = NULL;
    DBusMessage *request =
        dbus_message_new_method_call(agent->name, agent->path, INTERFACE, "RequestRelease");
    if (!request)
        return false;
    if (dbus_message_append_args(request, DBUS_TYPE_INT32, &(dbus_int32_t){PRIORITY},
                                 DBUS_TYPE_INVALID))
        reply =
            dbus_connection_send_with_reply_and_block(agent->bus, request, OWNER_ANSWER_MS, NULL);
    dbus_message_unref(request);
    if (!reply)
        return false;
    dbus_message_get_args(reply, NULL, DBUS_TYPE_BOOLEAN, &agrees, DBUS_TYPE_INVALID);
    dbus_message_unref(reply);
    return agrees;
}

/* Some owners give the name up as they agree, and others wait to be replaced. */
static bool ask(const Agent *agent)
{
    if (name_request(agent, 0) != DBUS_REQUEST_NAME_REPLY_IN_QUEUE || !owner_agrees(agent))
        return false;
    name_request(agent, DBUS_NAME_FLAG_REPLACE_EXISTING);
    return true;
}

/* ---- The thread ---- */

static bool is_dismissed(const Agent *agent)
{
    return poll(&(struct pollfd){.fd = agent->line}, 1, 0) > 0;
}

/* libdbus would wait for ever for a frozen bus to greet it. */
static bool join(Agent *agent)
{
    static const DBusObjectPathVTable object = {.message_function = on_message};
    while (!dbus_connection_get_is_authenticated(agent->bus))
        if (is_dismissed(agent) || !dbus_connection_read_write(agent->bus, GREETING_STEP_MS))
            return false;
    return dbus_bus_register(agent->bus, NULL) &&
           dbus_connection_register_object_path(agent->bus, agent->path, &object, agent) &&
           name_request(agent, 0) > 0;
}

/* False once the line or the bus has closed. */
static bool serve(const Agent *agent)
{
    struct pollfd watched[] = {{agent->line, POLLIN, 0}, {-1, POLLIN, 0}};
    while (dbus_connection_dispatch(agent->bus) == DBUS_DISPATCH_DATA_REMAINS)
        continue;
    if (dbus_connection_has_messages_to_send(agent->bus))
        watched[1].events |= POLLOUT;
    if (!dbus_connection_get_socket(agent->bus, &watched[1].fd) || poll(watched, 2, -1) < 0)
        return false;
    if (!watched[0].revents)
        return dbus_connection_read_write(agent->bus, 0);
    return !is_dismissed(agent) && recv(agent->line, &(char){0}, 1, 0) > 0 &&
           send(agent->line, &(bool){ask(agent)}, sizeof(bool), MSG_NOSIGNAL) > 0;
}

static void *run(void *argument)
{
    Agent *agent = argument;
    agent->bus = dbus_connection_open_private(agent->address, NULL);
    if (agent->bus) {
        for (bool goes_on = join(agent); goes_on;)
            goes_on = serve(agent);
        dbus_connection_close(agent->bus);
        dbus_connection_unref(agent->bus);
    }
    close(agent->line);
    free(agent);
    return NULL;
}

/* ---- Its owner ---- */

/* Left to find the bus, libdbus might start one. */
static bool address_find(char address[PATH_MAX])
{
    const char *given = getenv("DBUS_SESSION_BUS_ADDRESS");
    const char *folder = getenv("XDG_RUNTIME_DIR");
    if (given && *given)
        return snprintf(address, PATH_MAX, "%s", given) < PATH_MAX;
    char *escaped = folder ? dbus_address_escape_value(folder) : NULL;
    bool found = escaped && snprintf(address, PATH_MAX, "unix:path=%s/bus", escaped) < PATH_MAX;
    dbus_free(escaped);
    return found;
}

static bool agent_start(int card, int line)
{
    pthread_t thread;
    Agent *agent = malloc(sizeof *agent);
    if (!agent)
        return false;
    *agent = (Agent){.line = line};
    snprintf(agent->name, sizeof agent->name, INTERFACE ".Audio%d", card);
    snprintf(agent->path, sizeof agent->path, "/org/freedesktop/ReserveDevice1/Audio%d", card);
    snprintf(agent->device, sizeof agent->device, "hw:%d", card);
    if (address_find(agent->address) && thread_start(&thread, STACK_BYTES, run, agent) == 0) {
        pthread_detach(thread);
        return true;
    }
    free(agent);
    return false;
}

void reservation_open(Reservation *reservation, int card)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return;
    *reservation = (Reservation){.open = true, .card = card, .line = ends[0]};
    if (agent_start(card, ends[1]))
        return;
    close(ends[1]);
    reservation_close(reservation);
}

/* An answer that was once too slow is not waited for again. */
bool reservation_ask(Reservation *reservation)
{
    bool agreed = false;
    struct pollfd answer = {reservation->line, POLLIN, 0};
    int wait_ms = reservation->asking ? 0 : ANSWER_MS;
    if (!reservation->open)
        return false;
    if (!reservation->asking)
        send(reservation->line, "?", 1, MSG_NOSIGNAL);
    reservation->asking = poll(&answer, 1, wait_ms) <= 0;
    if (!reservation->asking && recv(reservation->line, &agreed, sizeof agreed, 0) <= 0)
        reservation_close(reservation);
    return agreed;
}

void reservation_close(Reservation *reservation)
{
    if (reservation->open)
        close(reservation->line);
    *reservation = (Reservation){0};
}
