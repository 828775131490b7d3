/* card_holder CARD agree|refuse|ignore
 *
 * Stands for a sound server. It holds a card's first playback device whenever it has the card's
 * name on the session bus, answers a request for the card as it is told to, and prints what
 * happens. */
#include <dbus/dbus.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define INTERFACE "org.freedesktop.ReserveDevice1"

enum {
    CLOSING_US = 200000
};

typedef struct Holder {
    DBusConnection *bus;
    const char *manner;
    char name[64], path[64], device[64];
    int file;
} Holder;

/* Gives the first argument of the owner's answer. */
static DBusMessageIter owner_call(const Holder *holder, DBusMessage *request)
{
    DBusMessageIter answer;
    DBusMessage *reply = dbus_connection_send_with_reply_and_block(holder->bus, request, -1, NULL);
    if (!reply || !dbus_message_iter_init(reply, &answer))
        exit(1);
    return answer;
}

static void owner_ask(const Holder *holder)
{
    const char *text = "ApplicationName";
    dbus_bool_t agrees = FALSE;
    DBusMessageIter inner;
    DBusMessage *get =
        dbus_message_new_method_call(holder->name, holder->path, DBUS_INTERFACE_PROPERTIES, "Get");
    dbus_message_append_args(get, DBUS_TYPE_STRING, &(const char *){INTERFACE}, DBUS_TYPE_STRING,
                             &text, DBUS_TYPE_INVALID);
    DBusMessageIter answer = owner_call(holder, get);
    dbus_message_iter_recurse(&answer, &inner);
    dbus_message_iter_get_basic(&inner, &text);

    DBusMessage *release =
        dbus_message_new_method_call(holder->name, holder->path, INTERFACE, "RequestRelease");
    dbus_message_append_args(release, DBUS_TYPE_INT32, &(dbus_int32_t){0}, DBUS_TYPE_INVALID);
    answer = owner_call(holder, release);
    dbus_message_iter_get_basic(&answer, &agrees);
    printf("%s %s\n", text, agrees ? "agrees" : "refuses");
}

/* Like PipeWire, it closes the card only after it has agreed. */
static void request_answer(Holder *holder, DBusMessage *request)
{
    dbus_int32_t priority = 0;
    dbus_message_get_args(request, NULL, DBUS_TYPE_INT32, &priority, DBUS_TYPE_INVALID);
    dbus_bool_t agrees = priority > 0 && strcmp(holder->manner, "agree") == 0;
    puts("asked");
    if (strcmp(holder->manner, "ignore") == 0)
        return;
    DBusMessage *reply = dbus_message_new_method_return(request);
    dbus_message_append_args(reply, DBUS_TYPE_BOOLEAN, &agrees, DBUS_TYPE_INVALID);
    dbus_connection_send(holder->bus, reply, NULL);
    dbus_connection_flush(holder->bus);
    if (!agrees)
        return;
    usleep(CLOSING_US);
    close(holder->file);
}

static bool is_news(const Holder *holder, DBusMessage *message, const char *news)
{
    const char *name = NULL;
    return dbus_message_is_signal(message, DBUS_INTERFACE_DBUS, news) &&
           dbus_message_get_args(message, NULL, DBUS_TYPE_STRING, &name, DBUS_TYPE_INVALID) &&
           strcmp(name, holder->name) == 0;
}

static DBusHandlerResult on_message(DBusConnection *bus, DBusMessage *message, void *context)
{
    Holder *holder = context;
    (void)bus;
    if (dbus_message_is_method_call(message, INTERFACE, "RequestRelease") &&
        dbus_message_has_path(message, holder->path)) {
        request_answer(holder, message);
    } else if (is_news(holder, message, "NameAcquired")) {
        holder->file = open(holder->device, O_WRONLY | O_NONBLOCK | O_CLOEXEC);
        puts(holder->file >= 0 ? "holds" : "has the name alone");
    } else if (is_news(holder, message, "NameLost")) {
        puts("lost");
    }
    return DBUS_HANDLER_RESULT_HANDLED;
}

int main(int argc, char **argv)
{
    /* With no address, libdbus would look for the user's own bus. */
    if (argc != 3 || !getenv("DBUS_SESSION_BUS_ADDRESS"))
        return 2;
    Holder holder = {.bus = dbus_bus_get(DBUS_BUS_SESSION, NULL), .manner = argv[2]};
    snprintf(holder.name, sizeof holder.name, INTERFACE ".Audio%s", argv[1]);
    snprintf(holder.path, sizeof holder.path, "/org/freedesktop/ReserveDevice1/Audio%s", argv[1]);
    snprintf(holder.device, sizeof holder.device, "/dev/snd/pcmC%sD0p", argv[1]);
    setlinebuf(stdout);
    if (!holder.bus || !dbus_connection_add_filter(holder.bus, on_message, &holder, NULL))
        return 1;
    if (dbus_bus_request_name(holder.bus, holder.name, DBUS_NAME_FLAG_ALLOW_REPLACEMENT, NULL) ==
        DBUS_REQUEST_NAME_REPLY_IN_QUEUE)
        owner_ask(&holder);
    while (dbus_connection_read_write_dispatch(holder.bus, -1))
        continue;
    return 0;
}
