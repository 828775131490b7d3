/* mock-rtkit HIGHEST_PRIORITY LIMIT_US grant|refuse
 *
 * Stands in for RealtimeKit on a test's own bus, and keeps its rules. It prints each request that
 * it grants, but changes no thread. It ends when the bus does. */
#include <dbus/dbus.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#define SERVICE "org.freedesktop.RealtimeKit1"

typedef struct Policy {
    dbus_int32_t highest;
    dbus_int64_t limit_us;
    bool grants;
} Policy;

static DBusMessage *deny(DBusMessage *request)
{
    return dbus_message_new_error(request, DBUS_ERROR_ACCESS_DENIED, "the mock says no");
}

static DBusMessage *give(DBusMessage *request, const char *signature, const void *value)
{
    DBusMessage *reply = dbus_message_new_method_return(request);
    DBusMessageIter outer;
    DBusMessageIter inner;
    dbus_message_iter_init_append(reply, &outer);
    dbus_message_iter_open_container(&outer, DBUS_TYPE_VARIANT, signature, &inner);
    dbus_message_iter_append_basic(&inner, *signature, value);
    dbus_message_iter_close_container(&outer, &inner);
    return reply;
}

static DBusMessage *get_property(const Policy *policy, DBusMessage *request)
{
    const char *interface = NULL;
    const char *name = NULL;
    if (!dbus_message_get_args(request, NULL, DBUS_TYPE_STRING, &interface, DBUS_TYPE_STRING, &name,
                               DBUS_TYPE_INVALID) ||
        strcmp(interface, SERVICE) != 0)
        return deny(request);
    if (strcmp(name, "MaxRealtimePriority") == 0)
        return give(request, "i", &policy->highest);
    return strcmp(name, "RTTimeUSecMax") == 0 ? give(request, "x", &policy->limit_us)
                                              : deny(request);
}

static bool is_limited(int process, dbus_int64_t limit_us)
{
    struct rlimit limit;
    return prlimit(process, RLIMIT_RTTIME, NULL, &limit) == 0 && limit.rlim_max <= (rlim_t)limit_us;
}

static void print_grant(int process, int thread, unsigned priority)
{
    char path[64];
    char name[32] = "";
    snprintf(path, sizeof path, "/proc/%d/comm", thread);
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    if (fscanf(file, "%31s", name) == 1)
        printf("%s of %d at %u\n", name, process, priority);
    fclose(file);
}

static DBusMessage *make_realtime(const Policy *policy, DBusMessage *request)
{
    dbus_uint64_t process = 0;
    dbus_uint64_t thread = 0;
    dbus_uint32_t priority = 0;
    if (!dbus_message_get_args(request, NULL, DBUS_TYPE_UINT64, &process, DBUS_TYPE_UINT64, &thread,
                               DBUS_TYPE_UINT32, &priority, DBUS_TYPE_INVALID) ||
        !policy->grants || priority < 1 || priority > (unsigned)policy->highest ||
        tgkill((int)process, (int)thread, 0) != 0 || !is_limited((int)process, policy->limit_us))
        return deny(request);
    print_grant((int)process, (int)thread, priority);
    return dbus_message_new_method_return(request);
}

static DBusHandlerResult on_message(DBusConnection *bus, DBusMessage *request, void *policy)
{
    DBusMessage *reply = NULL;
    if (dbus_message_is_method_call(request, DBUS_INTERFACE_PROPERTIES, "Get"))
        reply = get_property(policy, request);
    if (dbus_message_is_method_call(request, SERVICE, "MakeThreadRealtimeWithPID"))
        reply = make_realtime(policy, request);
    if (!reply)
        return DBUS_HANDLER_RESULT_NOT_YET_HANDLED;
    dbus_connection_send(bus, reply, NULL);
    dbus_message_unref(reply);
    return DBUS_HANDLER_RESULT_HANDLED;
}

int main(int argc, char **argv)
{
    static const DBusObjectPathVTable object = {.message_function = on_message};
    /* With no address, libdbus would choose the machine's own bus. */
    if (argc != 4 || !getenv("DBUS_SYSTEM_BUS_ADDRESS"))
        return 2;
    Policy policy = {(dbus_int32_t)strtol(argv[1], NULL, 10), strtol(argv[2], NULL, 10),
                     strcmp(argv[3], "grant") == 0};
    DBusConnection *bus = dbus_bus_get(DBUS_BUS_SYSTEM, NULL);
    if (!bus ||
        !dbus_connection_register_object_path(bus, "/org/freedesktop/RealtimeKit1", &object,
                                              &policy) ||
        dbus_bus_request_name(bus, SERVICE, 0, NULL) != DBUS_REQUEST_NAME_REPLY_PRIMARY_OWNER)
        return 1;
    setlinebuf(stdout);
    puts("ready");
    while (dbus_connection_read_write_dispatch(bus, -1))
        continue;
    return 0;
}
