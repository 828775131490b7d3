#include "rtkit.h"

#include <dbus/dbus.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#define SERVICE "org.freedesktop.RealtimeKit1"
#define OBJECT "/org/freedesktop/RealtimeKit1"

enum {
    /* The bus may have to start the service first. */
    ANSWER_MS = 5000,
    /* The watchdog needs this long to catch a runaway, and only it knows whom to blame. */
    FRAMES_IN_LIMIT = 4,
};

/* Whatever fails in a conversation sets `error`, and ends it. */
typedef struct Conversation {
    DBusConnection *bus;
    DBusError error;
} Conversation;

static bool give_up(Conversation *talk, const char *why)
{
    dbus_set_error_const(&talk->error, DBUS_ERROR_FAILED, why);
    return false;
}

/* The arguments are those of dbus_message_append_args. Returns the reply, or NULL. */
static DBusMessage *call(Conversation *talk, const char *interface, const char *method,
                         int first_type, ...)
{
    DBusMessage *request = dbus_message_new_method_call(SERVICE, OBJECT, interface, method);
    DBusMessage *reply = NULL;
    va_list arguments;
    va_start(arguments, first_type);
    if (request && dbus_message_append_args_valist(request, first_type, arguments))
        reply =
            dbus_connection_send_with_reply_and_block(talk->bus, request, ANSWER_MS, &talk->error);
    else
        give_up(talk, "out of memory");
    va_end(arguments);
    if (request)
        dbus_message_unref(request);
    return reply;
}

static bool read_variant(DBusMessage *reply, int type, void *value)
{
    DBusMessageIter outer;
    DBusMessageIter inner;
    if (!dbus_message_iter_init(reply, &outer) ||
        dbus_message_iter_get_arg_type(&outer) != DBUS_TYPE_VARIANT)
        return false;
    dbus_message_iter_recurse(&outer, &inner);
    if (dbus_message_iter_get_arg_type(&inner) != type)
        return false;
    dbus_message_iter_get_basic(&inner, value);
    return true;
}

static bool get_property(Conversation *talk, const char *name, int type, void *value)
{
    const char *interface = SERVICE;
    DBusMessage *reply = call(talk, DBUS_INTERFACE_PROPERTIES, "Get", DBUS_TYPE_STRING, &interface,
                              DBUS_TYPE_STRING, &name, DBUS_TYPE_INVALID);
    if (!reply)
        return false;
    bool understood = read_variant(reply, type, value);
    dbus_message_unref(reply);
    return understood || give_up(talk, "its answer was not understood");
}

/* It serves only a process that the kernel will kill for running too long without a pause. */
static bool limit_run_time(int process, rlim_t most_us)
{
    struct rlimit limit;
    if (prlimit(process, RLIMIT_RTTIME, NULL, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max = limit.rlim_max < most_us ? limit.rlim_max : most_us;
    return prlimit(process, RLIMIT_RTTIME, &limit, NULL) == 0;
}

static bool raise_thread(Conversation *talk, int process, int thread, int priority, rlim_t most_us)
{
    /* Requests are rationed, and the clock keeps its priority through a reset. */
    struct sched_param now;
    if (sched_getparam(thread, &now) == 0 && now.sched_priority == priority)
        return true;
    if (!thread_belongs(process, thread) || !limit_run_time(process, most_us))
        return give_up(talk, "the run-time limit that it requires could not be set");
    dbus_uint64_t ids[] = {(dbus_uint64_t)process, (dbus_uint64_t)thread};
    dbus_uint32_t level = (dbus_uint32_t)priority;
    DBusMessage *reply =
        call(talk, SERVICE, "MakeThreadRealtimeWithPID", DBUS_TYPE_UINT64, &ids[0],
             DBUS_TYPE_UINT64, &ids[1], DBUS_TYPE_UINT32, &level, DBUS_TYPE_INVALID);
    if (!reply)
        return false;
    dbus_message_unref(reply);
    return true;
}

static bool negotiate(Conversation *talk, const Threads *threads)
{
    dbus_int32_t highest = 0;
    dbus_int64_t most_us = 0;
    if (!get_property(talk, "MaxRealtimePriority", DBUS_TYPE_INT32, &highest) ||
        !get_property(talk, "RTTimeUSecMax", DBUS_TYPE_INT64, &most_us))
        return false;
    if (highest < 2)
        return give_up(talk, "it offers fewer than two priorities");
    if (most_us < FRAMES_IN_LIMIT * threads->frame_us)
        return give_up(talk, "its run-time limit is too short for frames this long");
    int priority = highest < PRIORITY_OF_CLOCK ? highest : PRIORITY_OF_CLOCK;
    return raise_thread(talk, getpid(), threads->clock, priority, (rlim_t)most_us) &&
           raise_thread(talk, threads->dsp_process, threads->realtime, priority - 1,
                        (rlim_t)most_us);
}

bool rtkit_raise(const Threads *threads, char *why_not, size_t size)
{
    Conversation talk;
    bool raised = false;
    dbus_error_init(&talk.error);
    talk.bus = dbus_bus_get_private(DBUS_BUS_SYSTEM, &talk.error);
    if (talk.bus) {
        dbus_connection_set_exit_on_disconnect(talk.bus, false);
        raised = negotiate(&talk, threads);
        dbus_connection_close(talk.bus);
        dbus_connection_unref(talk.bus);
    }
    if (!raised)
        snprintf(why_not, size, "%s", talk.error.message);
    dbus_error_free(&talk.error);
    return raised;
}
